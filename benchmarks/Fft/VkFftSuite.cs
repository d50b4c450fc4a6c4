using System.Diagnostics;
using System.Runtime.InteropServices;

namespace KernelDsl.Benchmarks.Fourier;

/// <summary>Complex float transforms beside VkFFT on the same driver, and Filter beside our own three steps.</summary>
internal sealed class VkFftSuite : Suite
{
    private const double Tolerance = 1e-6, PeerTolerance = 1e-4, SecondsOfSamples = 0.5;

    public override string Name => "vkfft";

    public override void Run(Table table)
    {
        foreach (var backend in (Backend[])[Backend.Vulkan, Backend.OpenCL])
        {
            RunSet(table, backend, "the nine", FftShape.Nine);

            // VkFFT's timer takes batches only.
            RunSet(table, backend, "the others", FftShape.Others.Where(shape => shape.Axes[0] == 1));
        }

        table.Row("Filter, 1024 of 1024, Vulkan", "our three steps", 0.8, Filter);
    }

    private static void RunSet(Table table, Backend backend, string set, IEnumerable<FftShape> shapes)
    {
        var rows = new List<Times?>();
        foreach (var shape in shapes)
        {
            bool peerFailed = false;
            var times = table.Row($"{shape}, {backend}, {set}", "VkFFT", null, () =>
            {
                double ours = Forward(backend, shape);
                peerFailed = true;
                var (seconds, error) = VkFft.Measure(backend, shape.Sizes);
                if (!(error <= PeerTolerance))
                    throw new PeerUnavailableException($"VkFFT's result is wrong, with an error of {error:G2}. Ours is right, in {ours * 1e3:F1} ms.");
                peerFailed = false;
                return new Times(ours, seconds);
            });
            if (!peerFailed)
                rows.Add(times);
        }

        table.Mean($"Geometric mean of {rows.Count}, {backend}, {set}", "VkFFT", 0.9, rows);
    }

    // As in the peer, fresh input is written before each call, off the clock.
    private static double Forward(Backend backend, FftShape shape)
    {
        using var device = Device.Open(backend);
        using var data = device.Allocate<ComplexF>(shape.Sizes.AsSpan());
        float[] input = Inputs.Floats(2 * shape.Count);
        double Sample()
        {
            data.CopyFrom(MemoryMarshal.Cast<float, ComplexF>(input));
            device.Wait();
            return Timing.Once(() =>
            {
                Fft.Forward(data, shape.Axes);
                device.Wait();
            });
        }

        Sample();
        var samples = new List<double>();
        for (var clock = Stopwatch.StartNew(); samples.Count < 5 || clock.Elapsed.TotalSeconds < SecondsOfSamples;)
            samples.Add(Sample());

        using var exact = new FftwArray<double>(input.Length);
        for (int i = 0; i < input.Length; i++)
            exact.Values[i] = input[i];
        exact.Plan(shape, measured: false)();
        RequireClose(exact.Values, data);
        return Timing.Median(samples);
    }

    // Gains of 1 and -1 keep the values' size however often they are applied. Both sides are then checked on fresh input.
    private static Times Filter()
    {
        var shape = FftShape.Batch(1024, 1024);
        using var device = Device.Open(Backend.Vulkan);
        float[] input = Inputs.Floats(2 * shape.Count), gains = Array.ConvertAll(Inputs.Floats(shape.Count, seed: 2), x => MathF.CopySign(1, x));
        using var gain = device.Upload(gains);
        using var data = device.Upload<ComplexF>(MemoryMarshal.Cast<float, ComplexF>(input), shape.Sizes);
        void Fused()
        {
            Fft.Filter(data, (i, z) => z * gain[i], shape.Axes);
            device.Wait();
        }

        void Apart()
        {
            Fft.Forward(data, shape.Axes);
            device.For(data.Length, i => data[i] *= gain[i]);
            Fft.Inverse(data, shape.Axes);
            device.Wait();
        }

        return Timing.Compare(Fused, Apart, () =>
        {
            using var exact = new FftwArray<double>(input.Length);
            for (int i = 0; i < input.Length; i++)
                exact.Values[i] = input[i];
            exact.Plan(shape, measured: false)();
            for (int i = 0; i < input.Length; i++)
                exact.Values[i] *= gains[i / 2] / shape.Sizes[1];
            exact.Plan(shape, inverse: true, measured: false)();
            foreach (var work in (Action[])[Fused, Apart])
            {
                data.CopyFrom(MemoryMarshal.Cast<float, ComplexF>(input));
                work();
                RequireClose(exact.Values, data);
            }
        });
    }

    private static void RequireClose(ReadOnlySpan<double> exact, Buffer<ComplexF> data)
    {
        var actual = MemoryMarshal.Cast<ComplexF, float>(data.ToArray().AsSpan());
        double wrong = 0, whole = 0;
        for (int i = 0; i < exact.Length; i++)
            (wrong, whole) = (wrong + (exact[i] - actual[i]) * (exact[i] - actual[i]), whole + exact[i] * exact[i]);
        Check.That(Math.Sqrt(wrong / whole) <= Tolerance, $"The relative error is {Math.Sqrt(wrong / whole):G2}.");
    }
}
