namespace KernelDsl.Benchmarks.Cpu;

/// <summary>A box blur of a grey picture in bytes, whose coordinates are clamped at the border.</summary>
internal sealed class Blur : Workload
{
    private readonly int height, width, radius;
    private readonly byte[] hostSource, hostResult;
    private readonly Buffer<byte> source, result;

    public Blur(int height, int width, int radius)
    {
        (this.height, this.width, this.radius) = (height, width, radius);
        (hostSource, hostResult) = (Array.ConvertAll(Inputs.Floats(height * width, 0, 255), value => (byte)value), new byte[height * width]);
        (source, result) = (Device.Upload(hostSource, height, width), Device.Allocate<byte>(height, width));
    }

    public override void RunKernel() => Device.For(height, width, (y, x) =>
    {
        int sum = 0, side = 2 * radius + 1;
        for (int dy = -radius; dy <= radius; dy++)
        {
            for (int dx = -radius; dx <= radius; dx++)
                sum += source[Math.Clamp(y + dy, 0, height - 1), Math.Clamp(x + dx, 0, width - 1)];
        }

        result[y, x] = (byte)(sum / (side * side));
    });

    public override void RunPlain() => Parallel.For(0, height, y =>
    {
        for (int x = 0; x < width; x++)
        {
            int sum = 0, side = 2 * radius + 1;
            for (int dy = -radius; dy <= radius; dy++)
            {
                for (int dx = -radius; dx <= radius; dx++)
                    sum += hostSource[Math.Clamp(y + dy, 0, height - 1) * width + Math.Clamp(x + dx, 0, width - 1)];
            }

            hostResult[y * width + x] = (byte)(sum / (side * side));
        }
    });

    public override void CheckAgainstPlain() => Check.Equal<byte>(hostResult, result.ToArray());
}
