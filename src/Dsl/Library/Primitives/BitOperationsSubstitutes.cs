using System.Numerics;
using KernelDsl.Embedding;

namespace KernelDsl.Library;

[ShaderSubstitutes(typeof(BitOperations), Over = [typeof(int), typeof(uint), typeof(long), typeof(ulong)])]
internal static class BitOperationsSubstitutes<T>
    where T : unmanaged, IBinaryInteger<T>
{
    public static int PopCount(T value) => IntegerBits<T>.Ones(value);

    public static int LeadingZeroCount(T value) => IntegerBits<T>.LeadingZeros(value);

    public static int TrailingZeroCount(T value) => IntegerBits<T>.TrailingZeros(value);

    public static int Log2(T value) => IntegerBits<T>.TopBit(value);

    public static bool IsPow2(T value) => IntegerBits<T>.IsPow2(value);

    public static T RotateLeft(T value, int count) => IntegerBits<T>.RotateLeft(value, count);

    public static T RotateRight(T value, int count) => IntegerBits<T>.RotateRight(value, count);

    /// <summary>Zero for zero, and where the power does not fit.</summary>
    public static T RoundUpToPowerOf2(T value)
    {
        int zeros = IntegerBits<T>.LeadingZeros(value - T.One);
        return zeros == 0 ? default : T.One << (IntegerBits<T>.Width - zeros);
    }
}
