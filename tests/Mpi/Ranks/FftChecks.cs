using System.Numerics;

namespace KernelDsl.Tests;

/// <summary>Distributed transforms against the same transform in double on one device.</summary>
internal sealed class FftChecks(MpiWorld world)
{
    private readonly Random random = new(2);

    public void Run(bool isThorough)
    {
        using var reference = Device.Open(Backend.Cpu);
        void Single(FftNorm norm, params int[] shape) =>
            Check(reference, shape, norm, z => new ComplexF((float)z.Real, (float)z.Imaginary), z => new Complex(z.Real, z.Imaginary), 1e-6);

        // Enough rows for several to go in each step, with a short step at the end.
        Single(FftNorm.Backward, 50, 7);
        if (!isThorough)
            return;
        Single(FftNorm.Ortho, 50, 7, 8);
        Single(FftNorm.Forward, 2, 7);
        Single(FftNorm.Backward, 7, 1, 2);
        Check(reference, [2, 2, 7, 2], FftNorm.Backward, z => z, z => z, 1e-14);
    }

    private void Check<T>(Device reference, int[] shape, FftNorm norm, Func<Complex, T> narrow, Func<T, Complex> widen, double tolerance)
        where T : unmanaged
    {
        using DistributedBuffer<T> signal = world.Allocate<T>(shape, halo: 1), spectrum = world.Allocate<T>([shape[1], shape[0], .. shape[2..]]);
        Complex[] values = [.. Enumerable.Range(0, (int)signal.Length).Select(_ => new Complex(random.NextSingle() - 0.5f, random.NextSingle() - 0.5f))];
        using var whole = reference.Upload(values, shape);
        Fft.Forward(whole, norm: norm);
        Complex[] expected = whole.ToArray(), transposed = new Complex[values.Length];
        for (int i = 0, cell = shape[2..].Aggregate(1, (product, size) => product * size); i < values.Length; i++)
            transposed[(((i / cell % shape[1] * shape[0]) + (i / cell / shape[1])) * cell) + (i % cell)] = expected[i];

        void Expect(Complex[] right, DistributedBuffer<T> buffer, string step)
        {
            var actual = buffer.Gather();
            Assert.Equal(world.Rank == 0 ? right.Length : 0, actual.Length);
            double error = Math.Sqrt(actual.Zip(right, (a, b) => Math.Pow((widen(a) - b).Magnitude, 2)).Sum());
            Assert.True(error <= tolerance * Math.Sqrt(right.Sum(z => Math.Pow(z.Magnitude, 2))), $"{step} of {buffer} is off by {error}.");
        }

        signal.Scatter(Array.ConvertAll(values, z => narrow(z)));
        DistributedFft.ForwardTransposed(signal, spectrum, norm);
        Expect(transposed, spectrum, "ForwardTransposed");
        DistributedFft.Forward(signal, norm);
        Expect(expected, signal, "Forward");
        DistributedFft.Inverse(signal, norm);
        Expect(values, signal, "Inverse");
        signal.Local.Fill(default);
        DistributedFft.InverseTransposed(spectrum, signal, norm);
        Expect(values, signal, "InverseTransposed");
        Expect(transposed, spectrum, "The source of InverseTransposed");
    }
}
