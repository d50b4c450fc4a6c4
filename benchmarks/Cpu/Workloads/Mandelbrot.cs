using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace KernelDsl.Benchmarks.Cpu;

/// <summary>Escape times, where neighbouring invocations leave the loop at different times.</summary>
internal sealed class Mandelbrot : Workload
{
    private const int Steps = 256;

    private readonly int size;
    private readonly float scale;
    private readonly int[] hostTimes;
    private readonly Buffer<int> times;

    public Mandelbrot(int size) => (this.size, scale, hostTimes, times) = (size, 3f / size, new int[size * size], Device.Allocate<int>(size, size));

    public static Times AgainstVectors(int size)
    {
        if (!Vector512.IsHardwareAccelerated)
            throw new PeerUnavailableException("The processor has no 512-bit vectors.");
        using var set = new Mandelbrot(size);
        return Timing.Compare(set.RunKernel, () => Parallel.For(0, size, set.RunRowOnVectors), set.CheckAgainstPlain);
    }

    public override void RunKernel() => Device.For(size, size, (y, x) => times[y, x] = EscapeTime(x * scale - 2, y * scale - 1.5f));

    public override void RunPlain() => Parallel.For(0, size, y =>
    {
        for (int x = 0; x < size; x++)
            hostTimes[y * size + x] = EscapeTime(x * scale - 2, y * scale - 1.5f);
    });

    public override void CheckAgainstPlain() => Check.Equal<int>(hostTimes, times.ToArray());

    private static int EscapeTime(float cx, float cy)
    {
        float x = 0, y = 0;
        int step = 0;
        for (; step < Steps && x * x + y * y <= 4; step++)
            (x, y) = (x * x - y * y + cx, 2 * x * y + cy);
        return step;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunRowOnVectors(int row)
    {
        var cy = Vector512.Create(row * scale - 1.5f);
        for (int column = 0; column < size; column += Vector512<float>.Count)
        {
            var cx = Vector512.CreateSequence(column, 1f) * scale - Vector512.Create(2f);
            Vector512<float> x = default, y = default;
            var (counts, inside) = (Vector512<int>.Zero, Vector512<int>.AllBitsSet);
            for (int step = 0; step < Steps; step++)
            {
                var (xx, yy) = (x * x, y * y);
                inside &= Vector512.LessThanOrEqual(xx + yy, Vector512.Create(4f)).AsInt32();
                if (inside == Vector512<int>.Zero)
                    break;
                counts -= inside;
                (x, y) = (xx - yy + cx, 2 * x * y + cy);
            }

            counts.CopyTo(hostTimes, row * size + column);
        }
    }
}
