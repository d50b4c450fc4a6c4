using System.Numerics;
using static KernelDsl.Tests.Signals;

namespace KernelDsl.Tests;

/// <summary>Runs a transform of random data and compares it with the reference.</summary>
internal static class Checks
{
    public static void Forward<T>(Device device, int[] shape, params int[] axes)
        where T : unmanaged
    {
        var input = Random<T>(Count(shape));
        using var buffer = Upload<T>(device, input, shape);
        Fft.Forward(buffer, axes);
        AssertClose(Reference.Forward(input, shape, axes), buffer, "forward");
    }

    /// <summary>Out of place, which must leave the source alone.</summary>
    public static void Inverse<T>(Device device, int[] shape, params int[] axes)
        where T : unmanaged
    {
        var input = Random<T>(Count(shape));
        using var source = Upload<T>(device, input, shape);
        using var destination = device.Allocate<T>(shape.AsSpan());
        Fft.Inverse(source, destination, axes);
        AssertClose(Reference.Inverse(input, shape, axes), destination, "inverse");
        Assert.Equal(0, Error(input, Read(source)));
    }

    /// <summary>Forward, and then the inverse of the reference's spectrum.</summary>
    public static void Real<TReal, TComplex>(Device device, int[] shape, params int[] axes)
        where TReal : unmanaged
        where TComplex : unmanaged
    {
        var input = Random<TReal>(Count(shape));
        var expected = Reference.LowerHalf(Reference.Forward(input, shape, axes), shape, axes[^1]);
        using var forward = Fft.PlanReal<TReal, TComplex>(device, shape, axes);
        using var inverse = Fft.PlanReal<TComplex, TReal>(device, shape, axes);
        using var signal = Upload<TReal>(device, input, shape);
        using var spectrum = device.Allocate<TComplex>(forward.Info.OutputShape);
        forward.Run(signal, spectrum);
        AssertClose(expected, spectrum, $"forward real of {signal}:");
        Assert.Equal(0, Error(input, Read(signal)));

        using var exact = Upload<TComplex>(device, expected, [.. spectrum.Shape]);
        Complex[] before = Read(exact);
        signal.Fill(default);
        inverse.Run(exact, signal);
        AssertClose(input, signal, "inverse real");
        Assert.Equal(0, Error(before, Read(exact)));
    }

    public static void Convolution<T>(Device device, int[] signalShape, int[] kernelShape, ConvolveMode mode, bool correlate)
        where T : unmanaged
    {
        var (signal, kernel) = (Random<T>(Count(signalShape)), Random<T>(Count(kernelShape), seed: 1));
        using var signalBuffer = Upload<T>(device, signal, signalShape);
        using var kernelBuffer = Upload<T>(device, kernel, kernelShape);
        using var result = correlate ? Fft.Correlate(signalBuffer, kernelBuffer, mode) : Fft.Convolve(signalBuffer, kernelBuffer, mode);
        Assert.Equal(Reference.ConvolvedShape(signalShape, kernelShape, mode), result.Shape);
        AssertClose(Reference.Convolve(signal, signalShape, kernel, kernelShape, mode, correlate), result, $"{mode}, correlate {correlate}:");
    }

    public static void Hooks(Device device, int[] shape, int[] axes)
    {
        var input = Random<ComplexF>(Count(shape));
        using var source = Upload<ComplexF>(device, input, shape);
        using var result = device.Allocate<ComplexF>(shape.AsSpan());
        using var calls = device.Allocate<int>(input.Length);
        using var plan = Fft.Plan<ComplexF>(device, shape, axes)
            .Load(i => { Atomic.Add(ref calls[i], 1); return source[i] * (i % 3); })
            .Store((i, z) => { Atomic.Add(ref calls[i], 10); result[i] = z; });
        plan.Forward();
        AssertClose(Reference.Forward([.. input.Select((z, i) => z * (i % 3))], shape, axes), result);
        Assert.Equal([11], calls.ToArray().Distinct());
    }

    public static void Filter(Device device, int[] shape, int[] axes)
    {
        var input = Random<ComplexF>(Count(shape));
        using var buffer = Upload<ComplexF>(device, input, shape);
        using var calls = device.Allocate<int>(input.Length);
        Fft.Filter(buffer, (i, z) => { Atomic.Add(ref calls[i], 1); return z * new ComplexF(i % 7, 1); }, axes);
        var filtered = Reference.Forward(input, shape, axes).Select((z, i) => z * new Complex(i % 7, 1));
        AssertClose(Reference.Inverse([.. filtered], shape, axes), buffer, "filter");
        Assert.Equal([1], calls.ToArray().Distinct());
    }

    public static void Dct<T>(Device device, int type, FftNorm norm, int[] shape, params int[] axes)
        where T : unmanaged
    {
        var input = Random<T>(Count(shape));
        var expected = axes.Aggregate(input, (values, axis) =>
            Reference.AlongAxis(values, shape, axis, shape[axis], line => Reference.Dct(line, type, norm == FftNorm.Ortho)));
        using var buffer = Upload<T>(device, input, shape);
        Fft.Dct(buffer, type, axes, norm);
        AssertClose(expected, buffer, $"type {type}");
        Fft.InverseDct(buffer, type, axes, norm);
        AssertClose(input, buffer, $"inverse of type {type}");
    }
}
