using System.Numerics;
using System.Runtime.InteropServices;
using static KernelDsl.Benchmarks.Fourier.FftwComparisons;

namespace KernelDsl.Benchmarks.Fourier;

/// <summary>Transforms on Cpu, against FFTW with measured plans on all cores.</summary>
internal sealed class FftSuite : Suite
{
    public override string Name => "fft";

    public override void Run(Table table)
    {
        void Shapes(string kind, FftShape[] shapes, double? eachAtMost, double meanAtMost, Func<FftShape, Times> measure) =>
            table.Mean($"{kind}, mean", Peer, meanAtMost, [.. shapes.Select(shape => table.Row($"{kind}, {shape}", Peer, eachAtMost, () => measure(shape)))]);

        Shapes("complex float", FftShape.Nine, 1.5, 1.0, Complex<float, ComplexF>);
        foreach (var shape in FftShape.Nine)
            Accuracy(table, shape);
        Shapes("other shapes", FftShape.Others, 1.5, 1.0, Complex<float, ComplexF>);
        Shapes("real float", FftShape.Nine, null, 1.2, Real);
        Shapes("complex double", FftShape.Nine, null, 1.2, Complex<double, Complex>);
        table.Row("Filter, 1024 of 1024", $"{Peer}: forward, multiply, inverse", 0.7, () => Filter(1024, 1024));
        table.Row("one call, 1024 floats in a buffer", "FftFlat", 1.0, () => OneCall(1024));
        table.Row("one call, 1024 floats in an array", "FftFlat", 1.0, () =>
            OneCall(1024, value => new ComplexF((float)value.Real, (float)value.Imaginary), 1e-6));
        table.Row("one call, 1024 doubles in an array", "FftFlat", 1.0, () => OneCall(1024, value => value, 1e-14));
        Shapes("first result", FftShape.Nine, null, 0.5, FirstResult);
    }

    private static void Accuracy(Table table, FftShape shape)
    {
        string work = $"error, {shape}";
        try
        {
            if (table.Wants(work, Peer) && Errors(shape) is var (ours, theirs))
                table.Note(work, Peer, $"{ours:0.00e0} against {theirs:0.00e0}: {ours / theirs:F2}, at most 1.5: {(ours <= 1.5 * theirs ? "hit" : "MISS")}");
        }
        catch (PeerUnavailableException error)
        {
            table.Note(work, Peer, $"skipped: {error.Message}");
        }
    }

    private static Times OneCall(int length)
    {
        float[] input = Inputs.Floats(2 * length);
        using var device = Device.Open(Backend.Cpu);
        using var buffer = device.Allocate<ComplexF>(length);
        var (theirs, flat) = (new Complex[length], new FftFlat.FastFourierTransform(length));
        return Timing.Compare(() => Fft.Forward(buffer), () => flat.Forward(theirs), () =>
        {
            buffer.CopyFrom(MemoryMarshal.Cast<float, ComplexF>(input));
            Widen(input).CopyTo(MemoryMarshal.Cast<Complex, double>(theirs.AsSpan()));
            Fft.Forward(buffer);
            flat.Forward(theirs);
            Check.Close<double>(MemoryMarshal.Cast<Complex, double>(theirs), Widen(buffer.Reinterpret<float>().ToArray()), 1e-6);
        });
    }

    private static double[] Widen(float[] values) => Array.ConvertAll(values, value => (double)value);

    // FftFlat works in double on a host array. Here ours takes a host array too, and pays for the copies.
    private static Times OneCall<T>(int length, Func<Complex, T> narrow, double tolerance)
        where T : unmanaged
    {
        Complex[] input = MemoryMarshal.Cast<double, Complex>(Widen(Inputs.Floats(2 * length))).ToArray();
        var (ours, theirs, flat) = (input.Select(narrow).ToArray(), input.ToArray(), new FftFlat.FastFourierTransform(length));
        var before = Device.Default;
        using var device = Device.Default = Device.Open(Backend.Cpu);
        try
        {
            return Timing.Compare(() => Fft.Forward(ours), () => flat.Forward(theirs), () =>
            {
                (ours, theirs) = ([.. input.Select(narrow)], [.. input]);
                Fft.Forward(ours);
                flat.Forward(theirs);
                Complex[] widened = ours as Complex[] ?? [.. ours.Cast<ComplexF>().Select(value => new Complex(value.Real, value.Imaginary))];
                Check.Close<double>(MemoryMarshal.Cast<Complex, double>(theirs), MemoryMarshal.Cast<Complex, double>(widened), tolerance);
            });
        }
        finally
        {
            Device.Default = before;
        }
    }
}
