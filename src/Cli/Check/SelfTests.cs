using System.Numerics;

namespace KernelDsl.Cli;

/// <summary>Small kernels whose answers the host can work out. Each gives a remark, or throws.</summary>
internal static class SelfTests
{
    private const int Count = 1024, GroupSize = 64;

    public static (string Name, Func<Device, string> Run)[] All =>
    [
        ("Integers", Integers),
        ("Floats", Floats),
        ("Maths", Maths),
        ("Struct layout", Structs),
        ("Shared memory and atomics", SharedMemory),
        ("Subgroups", Subgroups),
        ("Bounds checks", BoundsChecks),
        ("Command graphs", Graphs),
        ("Reductions", Reductions),
        ("FFT", Transforms),
    ];

    private static IEnumerable<int> Indices => Enumerable.Range(0, Count);

    private static int[] Numbers => [.. Indices.Select(i => i * -1640531535)];

    private static float[] Reals => Array.ConvertAll(Numbers, number => number / 2.5e8f);

    private static int Scramble(int value) => value / 7 + value % -13 + (value << value) + (value >>> 5) + (sbyte)value + (int)(value * 3f);

    private static float Blend(float value) => MathF.Max(value * value - 0.1f * value, value < -8 ? float.NaN : 1);

    private static string Integers(Device device)
    {
        using var values = device.Upload(Numbers);
        device.For(Count, i => values[i] = Scramble(values[i]));
        return Expect.Equal(Numbers.Select(Scramble), values.ToArray());
    }

    private static string Floats(Device device)
    {
        using var values = device.Upload(Reals);
        device.For(Count, i => values[i] = Blend(values[i]));
        return Expect.Equal(Reals.Select(Blend), values.ToArray());
    }

    private static string Maths(Device device)
    {
        using var inputs = device.Upload(Reals);
        using var results = device.Allocate<float>(Count, 3);
        device.For(Count, i => (results[i, 0], results[i, 1], results[i, 2]) = (MathF.Sin(inputs[i]), MathF.Exp(inputs[i]), MathF.Log(inputs[i] + 10)));
        var errors = Reals.SelectMany(x => new[] { Math.Sin(x), Math.Exp(x), Math.Log(x + 10) }).Zip(
            results.ToArray(), (exact, found) => Math.Abs(found - exact) / (MathF.BitIncrement((float)Math.Abs(exact)) - (float)Math.Abs(exact)));
        return Expect.AtMost(4, errors.Aggregate(Math.Max), "worst error in ulps");
    }

    private static string Structs(Device device)
    {
        using var items = device.Allocate<Item>(Count);
        device.For(Count, i => items[i] = Item.At(i));
        return Expect.Equal(Indices.Select(Item.At), items.ToArray());
    }

    private static string SharedMemory(Device device)
    {
        using Buffer<int> values = device.Upload(Numbers), total = device.Allocate<int>(1);
        Shader.Create((Buffer<int> items) =>
        {
            Span<int> tile = Workgroup.Shared<int>(GroupSize);
            tile[Invocation.LocalIndex] = items[Invocation.GlobalId.X];
            Workgroup.Barrier();
            items[Invocation.GlobalId.X] = tile[GroupSize - 1 - Invocation.LocalIndex];
            Atomic.Add(ref total[0], tile[0] & 255);
        }, new ShaderOptions { WorkgroupSize = GroupSize }).Run(values);
        Expect.Equal([Numbers.Chunk(GroupSize).Sum(group => GroupSize * (group[0] & 255))], total.ToArray());
        return Expect.Equal(Numbers.Chunk(GroupSize).SelectMany(Enumerable.Reverse), values.ToArray());
    }

    private static string Subgroups(Device device)
    {
        using var total = device.Allocate<int>(1);
        device.For(Count, i =>
        {
            int sum = Subgroup.Sum(i);
            if (Subgroup.Lane == 0)
                Atomic.Add(ref total[0], sum);
        });
        return Expect.Equal([Indices.Sum()], total.ToArray());
    }

    private static string BoundsChecks(Device device)
    {
        using var whole = device.Allocate<int>(Count);
        var part = whole.Slice(0, Count - 1);
        try
        {
            device.For(Count, i => part[i] = 1);
            device.Wait();
        }
        catch (ShaderException)
        {
            return Expect.Equal([0], whole.ToArray()[^1..]);
        }

        throw new WrongAnswerException("an index out of range was not reported");
    }

    private static string Graphs(Device device)
    {
        var step = new Variable<int>(1);
        using var values = device.Allocate<int>(Count);
        using var graph = device.Record(() => device.For(Count, i => values[i] += i * step.Value));
        graph.Submit(times: 3);
        step.Value = 10;
        graph.Submit();
        return Expect.Equal(Indices.Select(i => 13 * i), values.ToArray());
    }

    private static string Reductions(Device device)
    {
        int[] numbers = [.. Enumerable.Range(0, 100_003).Select(i => i % 1000)];
        using var values = device.Upload(numbers);
        return Expect.Equal([numbers.Sum()], [Reduce.Sum(values)]);
    }

    private static string Transforms(Device device)
    {
        const int Length = 360;
        float[] reals = Reals;
        ComplexF[] signal = [.. reals.Take(Length).Select((value, i) => new ComplexF(value, reals[i + Length]))];
        using var buffer = device.Upload(signal);
        Fft.Forward(buffer);
        var (error, norm, k) = (0.0, 0.0, 0);
        foreach (var found in buffer.ToArray())
        {
            var exact = Complex.Zero;
            for (int j = 0; j < Length; j++)
                exact += new Complex(signal[j].Real, signal[j].Imaginary) * Complex.FromPolarCoordinates(1, -Math.Tau * j * k / Length);
            (error, norm, k) = (double.Hypot(error, (new Complex(found.Real, found.Imaginary) - exact).Magnitude), double.Hypot(norm, exact.Magnitude), k + 1);
        }

        return Expect.AtMost(1e-6, error / norm, "relative error");
    }

    private readonly record struct Item(Vector3 Place, bool IsOdd, short Small)
    {
        public static Item At(int i) => new(new Vector3(i, 2 * i, 0.5f), (i & 1) != 0, (short)(i * 77));
    }
}
