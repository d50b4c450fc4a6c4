using System.Numerics;
using KernelDsl.Embedding;

namespace KernelDsl.Library;

/// <summary>Math.Clamp. On floats it differs from their own Clamp: it ignores a bound that is NaN, and the sign of zero.</summary>
[ShaderSubstitutes(typeof(sbyte), typeof(byte), typeof(short), typeof(ushort), typeof(int), typeof(uint), typeof(long), typeof(ulong))]
[ShaderSubstitutes(typeof(Math), Over = [typeof(sbyte), typeof(byte), typeof(short), typeof(ushort), typeof(int), typeof(uint), typeof(long), typeof(ulong)])]
[ShaderSubstitutes(typeof(Math), Over = [typeof(float), typeof(double)])]
internal static class Clamping<T>
    where T : unmanaged, INumber<T>
{
    [StandsFor("Clamp"), StandsFor("ClampNative")]
    public static T Clamp(T value, T min, T max)
    {
        RequireOrder(min, max);
        return NumberTypes.IsFloat<T>() ? (value < min ? min : value > max ? max : value) : Native.Min(Native.Max(value, min), max);
    }

    internal static void RequireOrder(T min, T max)
    {
        if (min > max)
            throw new ArgumentException("Clamp was given a minimum that is greater than its maximum.");
    }
}
