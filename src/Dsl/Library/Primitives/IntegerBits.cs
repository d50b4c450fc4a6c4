using System.Numerics;
using KernelDsl.Embedding;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>Counting and moving the bits of integers.</summary>
[ShaderSubstitutes(typeof(sbyte), typeof(byte), typeof(short), typeof(ushort), typeof(int), typeof(uint), typeof(long), typeof(ulong))]
internal static class IntegerBits<T>
    where T : unmanaged, IBinaryInteger<T>
{
    internal static int Width => NumberTypes.IsLong<T>() ? 64 : NumberTypes.IsByte<T>() ? 8 : NumberTypes.IsNarrowInteger<T>() ? 16 : 32;

    [StandsFor("get_AllBitsSet")]
    public static T AllBitsSet() => ~default(T);

    public static int GetByteCount(T _) => Width / 8;

    public static int GetShortestBitLength(T self) => Integers<T>.IsNegative(self) ? Width + 1 - LeadingZeros(~self) : Width - LeadingZeros(self);

    public static T PopCount(T value) => Cast<int, T>(Ones(value));

    public static T LeadingZeroCount(T value) => Cast<int, T>(LeadingZeros(value));

    public static T TrailingZeroCount(T value) => Cast<int, T>(TrailingZeros(value));

    public static T Log2(T value)
    {
        if (Integers<T>.IsNegative(value))
            throw new ArgumentOutOfRangeException(nameof(value), "Log2 was given a negative integer.");
        return Cast<int, T>(TopBit(value));
    }

    public static bool IsPow2(T value) => ((value & (value - T.One)) == default) & (value > default(T));

    public static T RotateLeft(T value, int count) => (value << (count & (Width - 1))) | (value >>> (-count & (Width - 1)));

    public static T RotateRight(T value, int count) => RotateLeft(value, -count);

    internal static int Ones(T value) => (int)(Native.PopCount(LowWord(value)) + (Width == 64 ? Native.PopCount(HighWord(value)) : 0));

    internal static int LeadingZeros(T value)
    {
        int inLowWord = (int)Native.LeadingZeros(LowWord(value)) + (Width - 32);
        return Width == 64 && HighWord(value) != 0 ? (int)Native.LeadingZeros(HighWord(value)) : inLowWord;
    }

    internal static int TrailingZeros(T value) => Ones(~value & (value - T.One));

    internal static int TopBit(T value) => Width - 1 - LeadingZeros(value | T.One);

    private static uint LowWord(T value) => Width < 32 ? Cast<T, uint>(value) & ((1u << Width) - 1) : Cast<T, uint>(value);

    private static uint HighWord(T value) => Cast<T, uint>(value >>> 32);
}
