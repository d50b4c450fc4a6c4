using System.Numerics;
using KernelDsl.Embedding;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>The members of INumberBase that are alike on every real type.</summary>
[ShaderSubstitutes(typeof(sbyte), typeof(byte), typeof(short), typeof(ushort), typeof(int), typeof(uint), typeof(long), typeof(ulong))]
[ShaderSubstitutes(typeof(Half), typeof(float), typeof(double))]
internal static class Numbers<T>
    where T : unmanaged, INumber<T>
{
    [StandsFor("get_Zero"), StandsFor("get_AdditiveIdentity")]
    public static T Zero() => default;

    [StandsFor("get_One"), StandsFor("get_MultiplicativeIdentity")]
    public static T One() => Cast<int, T>(1);

    [StandsFor("get_NegativeOne")]
    public static T NegativeOne() => Cast<int, T>(-1);

    [StandsFor("get_Radix")]
    public static int Radix() => 2;

    public static bool IsZero(T value) => value == default;

    public static bool IsCanonical(T _) => true;

    public static bool IsComplexNumber(T _) => false;

    public static bool IsImaginaryNumber(T _) => false;

    // Unlike the operators, these two take NaN for equal to itself, and less than all else.
    public static bool Equals(T self, T other) => (self == other) | (T.IsNaN(self) & T.IsNaN(other));

    public static int CompareTo(T self, T other)
    {
        // For the narrow integers .NET gives the difference.
        if (NumberTypes.IsNarrowInteger<T>())
            return Cast<T, int>(self) - Cast<T, int>(other);
        return self < other ? -1 : self > other ? 1 : (T.IsNaN(other) ? 1 : 0) - (T.IsNaN(self) ? 1 : 0);
    }
}
