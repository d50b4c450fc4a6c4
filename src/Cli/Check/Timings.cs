using System.Diagnostics;

namespace KernelDsl.Cli;

/// <summary>Rough speeds, each the best of a few runs after one that compiles. The timed results are checked.</summary>
internal static class Timings
{
    private const int Runs = 5;

    public static (string Name, Func<Device, string> Run)[] All =>
    [
        ("Launch and wait", device => $"{Saxpy(device, 64) * 1e6:F1} microseconds"),
        ("Saxpy", Bandwidth),
        ("FFT, 256 rows of 1,024", Transforms),
    ];

    private static string Bandwidth(Device device)
    {
        int count = (int)Math.Min(device.Info.Kind == DeviceKind.Cpu ? 1 << 22 : 1 << 24, device.Info.Limits.MaxBufferSize / sizeof(float));
        return $"{3.0 * sizeof(float) * count / Saxpy(device, count) / 1e9:F1} GB/s on {count:N0} floats";
    }

    private static double Saxpy(Device device, int count)
    {
        using Buffer<float> x = device.Allocate<float>(count), y = device.Allocate<float>(count);
        x.Fill(3);
        float a = 2;
        double seconds = Best(device, () => device.For(count, i => y[i] = a * x[i] + y[i]));
        Expect.Equal(Enumerable.Repeat(6f * (Runs + 1), count), y.ToArray());
        return seconds;
    }

    private static string Transforms(Device device)
    {
        const int Rows = 256, Length = 1024;
        using Buffer<ComplexF> source = device.Allocate<ComplexF>(Rows, Length), spectrum = device.Allocate<ComplexF>(Rows, Length);
        source.Fill(new ComplexF(1, 0));
        double seconds = Best(device, () => Fft.Forward(source, spectrum, axes: [1]));
        Expect.AtMost(1e-3, spectrum.ToArray().Select((z, i) => (z - new ComplexF(i % Length == 0 ? Length : 0, 0)).Magnitude).Aggregate(Math.Max), "error");
        return $"{seconds * 1e3:F2} ms";
    }

    private static double Best(Device device, Action work) => Enumerable.Range(0, Runs + 1).Min(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        work();
        device.Wait();
        return (double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency;
    });
}
