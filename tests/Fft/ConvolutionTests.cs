using System.Numerics;
using static KernelDsl.Tests.Signals;

namespace KernelDsl.Tests;

public class ConvolutionTests
{
    private static Device Cpu => TestDevices.Get(Backend.Cpu);

    [Theory]
    [InlineData(ConvolveMode.Full)]
    [InlineData(ConvolveMode.Same)]
    [InlineData(ConvolveMode.Valid)]
    [InlineData(ConvolveMode.Circular)]
    public void Each_mode_equals_the_direct_sum(ConvolveMode mode)
    {
        foreach (bool correlate in (bool[])[false, true])
        {
            Checks.Convolution<float>(Cpu, [correlate ? 59 : 600], [correlate ? 10 : 21], mode, correlate);
            Checks.Convolution<ComplexF>(Cpu, [9, 20], [4, 7], mode, correlate);
            if (mode != ConvolveMode.Circular)
                Checks.Convolution<double>(Cpu, [4], [correlate ? 11 : 8], mode, correlate);
        }

        Checks.Convolution<float>(TestDevices.VulkanMinimum, [5, 6, 7], [2, 3, 4], mode, correlate: mode == ConvolveMode.Same);
    }

    [Theory]
    [MemberData(nameof(Targets.Quick), MemberType = typeof(Targets))]
    public void A_signal_too_long_for_one_pass_is_right(string target)
    {
        Checks.Convolution<float>(Targets.Get(target), [100001], [33], ConvolveMode.Same, correlate: false);
        Checks.Convolution<Half>(Targets.Get(target), [50], [5], ConvolveMode.Full, correlate: true);
    }

    [Fact]
    public void Correlation_has_SciPys_lags_and_conjugates_the_kernel()
    {
        using var signal = Upload<ComplexF>(Cpu, [1, 2, 3], 3);
        using var kernel = Upload<ComplexF>(Cpu, [0, 1, new(0, 0.5)], 3);
        using var result = Fft.Correlate(signal, kernel);
        AssertClose([new(0, -0.5), new(1, -1), new(2, -1.5), 3, 0], result);
    }

    [Theory]
    [MemberData(nameof(Targets.Backends), MemberType = typeof(Targets))]
    public void An_impulse_gives_the_input_back(string target)
    {
        var device = Targets.Get(target);
        foreach (int[] shape in (int[][])[[65, 31], [449]])
        {
            var input = Random<float>(Count(shape));
            using var signal = Upload<float>(device, input, shape);
            using var impulse = Upload<float>(device, [.. input.Select((_, i) => i == 0 ? Complex.One : 0)], shape);
            using var result = Fft.Convolve(signal, impulse, ConvolveMode.Circular);
            AssertClose(input, result);
        }
    }

    [Theory]
    [MemberData(nameof(Targets.Backends), MemberType = typeof(Targets))]
    public void Short_sequences_padded_to_a_power_of_two_convolve(string target)
    {
        foreach (int length in (int[])[2048, 4096])
        {
            using var signal = Upload<ComplexF>(Targets.Get(target), [1, 2, 3, .. new Complex[length - 3]], length);
            using var kernel = Upload<ComplexF>(Targets.Get(target), [1, 1, .. new Complex[length - 2]], length);
            using var result = Fft.Convolve(signal, kernel, ConvolveMode.Circular);
            AssertClose([1, 3, 5, 3, .. new Complex[length - 4]], result);
        }
    }

    [Theory]
    [MemberData(nameof(Targets.Quick), MemberType = typeof(Targets))]
    public void A_convolver_takes_batches_and_several_kernels(string target)
    {
        var device = Targets.Get(target);
        foreach (var (signalShape, kernelShape) in ((int[], int[])[])[([40], [7]), ([700], [9]), ([10, 12], [3, 4])])
        {
            var (signals, kernels) = (Random<float>(5 * Count(signalShape)), Random<float>(3 * Count(kernelShape)));
            using var signalBuffer = Upload<float>(device, signals, [5, .. signalShape]);
            using var kernelBuffer = Upload<float>(device, kernels, [3, .. kernelShape]);
            using var convolver = Fft.PlanConvolution(kernelBuffer, signalBuffer.Shape, ConvolveMode.Same, rank: signalShape.Length);
            using var result = convolver.Run(signalBuffer);

            Assert.Equal([5, 3, .. signalShape], result.Shape);
            var expected = signals.Chunk(Count(signalShape)).SelectMany(signal => kernels.Chunk(Count(kernelShape))
                .SelectMany(kernel => Reference.Convolve(signal, signalShape, kernel, kernelShape, ConvolveMode.Same, correlate: false)));
            AssertClose([.. expected], result);
        }
    }

    [Fact]
    public void A_recorded_convolver_sees_new_kernels_and_outlives_its_disposal()
    {
        using var signal = Cpu.Upload<float>([1, 2, 3, 4]);
        using var kernel = Cpu.Upload<float>([1, 0]);
        var convolver = Fft.PlanConvolution(kernel, [4], ConvolveMode.Circular);
        using var graph = Cpu.Record(() => convolver.Run(signal, signal));
        kernel.CopyFrom([0, 2]);
        convolver.SetKernel(kernel);
        convolver.Dispose();
        graph.Submit(times: 2);
        AssertClose([12, 16, 4, 8], signal);
        Assert.Throws<ObjectDisposedException>(() => convolver.Run(signal, signal));
    }

    [Fact]
    public void A_recorded_Convolve_reads_its_kernel_at_each_submit()
    {
        using var signal = Cpu.Upload<float>([1, 2, 3]);
        using var kernel = Cpu.Allocate<float>(2);
        Buffer<float>? result = null;
        using var graph = Cpu.Record(() => result = Fft.Convolve(signal, kernel));
        kernel.Fill(1);
        graph.Submit();
        using (result)
            AssertClose([1, 3, 5, 3], result!);
    }
}
