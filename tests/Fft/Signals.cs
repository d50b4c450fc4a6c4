using System.Numerics;

namespace KernelDsl.Tests;

/// <summary>Test data of any element type, held on the host as <see cref="Complex"/>.</summary>
internal static class Signals
{
    public const double FloatTolerance = 1e-6, DoubleTolerance = 3e-15;

    public static int Count(IEnumerable<int> shape) => shape.Aggregate(1, (product, size) => product * size);

    /// <summary>Seeded by the count, and exact in the type.</summary>
    public static Complex[] Random<T>(int count, int seed = 0)
    {
        var random = new Random(count + seed);
        var values = new Complex[count];
        for (int i = 0; i < count; i++)
            values[i] = Widen(Narrow<T>(new Complex(2 * random.NextDouble() - 1, 2 * random.NextDouble() - 1)));
        return values;
    }

    public static Buffer<T> Upload<T>(Device device, Complex[] values, params int[] shape)
        where T : unmanaged => device.Upload(Array.ConvertAll(values, Narrow<T>), shape);

    public static Complex[] Read<T>(Buffer<T> buffer)
        where T : unmanaged => Array.ConvertAll(buffer.ToArray(), Widen);

    /// <summary>The relative L2 error.</summary>
    public static double Error(Complex[] expected, Complex[] actual)
    {
        Assert.Equal(expected.Length, actual.Length);
        double wrong = 0, whole = 0;
        for (int i = 0; i < expected.Length; i++)
            (wrong, whole) = (wrong + Energy(expected[i] - actual[i]), whole + Energy(expected[i]));
        return wrong == 0 ? 0 : Math.Sqrt(wrong / whole);
    }

    public static void AssertClose<T>(Complex[] expected, Buffer<T> actual, string what = "")
        where T : unmanaged
    {
        double error = Error(expected, Read(actual));
        double tolerance = default(T) is Half or ComplexH ? 5e-4 : default(T) is double or Complex ? DoubleTolerance : FloatTolerance;
        Assert.True(error <= tolerance, $"{what} {actual} has a relative error of {error:G3}.");
    }

    private static double Energy(Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

    private static T Narrow<T>(Complex value) =>
        typeof(T) == typeof(ComplexF) ? (T)(object)new ComplexF((float)value.Real, (float)value.Imaginary)
        : typeof(T) == typeof(ComplexH) ? (T)(object)new ComplexH((Half)value.Real, (Half)value.Imaginary)
        : typeof(T) == typeof(float) ? (T)(object)(float)value.Real
        : typeof(T) == typeof(double) ? (T)(object)value.Real
        : typeof(T) == typeof(Half) ? (T)(object)(Half)value.Real
        : (T)(object)value;

    private static Complex Widen<T>(T value) => value switch
    {
        ComplexF z => new(z.Real, z.Imaginary),
        ComplexH z => new((double)z.Real, (double)z.Imaginary),
        float x => x,
        double x => x,
        Half x => (double)x,
        _ => (Complex)(object)value!,
    };
}
