using System.Numerics;

namespace KernelDsl;

/// <summary>Helpers that shading languages have and .NET lacks. They also run on the host.</summary>
[ShaderFunction]
public static class ShaderMath
{
    /// <summary>The value that is <paramref name="start"/> at amount 0 and <paramref name="end"/> at 1.</summary>
    public static T Lerp<T>(T start, T end, T amount) where T : IFloatingPoint<T> => start * (T.One - amount) + end * amount;

    /// <summary>0 below the edge, and 1 from it on.</summary>
    public static T Step<T>(T edge, T value) where T : INumber<T> => value < edge ? T.Zero : T.One;

    /// <summary>0 up to <paramref name="start"/>, 1 from <paramref name="end"/> on, and a cubic with level ends between.</summary>
    public static T SmoothStep<T>(T start, T end, T value) where T : IFloatingPoint<T>
    {
        T t = Saturate((value - start) / (end - start));
        return t * t * (T.CreateTruncating(3) - (t + t));
    }

    /// <summary>The value held between 0 and 1. NaN stays NaN.</summary>
    public static T Saturate<T>(T value) where T : INumber<T> => value < T.Zero ? T.Zero : value > T.One ? T.One : value;

    /// <summary>The value less its floor.</summary>
    public static T Fraction<T>(T value) where T : IFloatingPoint<T> => value - T.Floor(value);

    /// <summary>The row-major index of element [y, x].</summary>
    public static int Flatten(int y, int x, int columns) => y * columns + x;

    /// <summary>The row-major index of element [z, y, x].</summary>
    public static int Flatten(int z, int y, int x, int rows, int columns) => (z * rows + y) * columns + x;

    /// <summary>The row and column of a row-major index.</summary>
    public static (int Y, int X) Unflatten(int index, int columns) => Math.DivRem(index, columns);

    /// <summary>The layer, row and column of a row-major index.</summary>
    public static (int Z, int Y, int X) Unflatten(int index, int rows, int columns)
    {
        var (line, x) = Math.DivRem(index, columns);
        var (z, y) = Math.DivRem(line, rows);
        return (z, y, x);
    }
}
