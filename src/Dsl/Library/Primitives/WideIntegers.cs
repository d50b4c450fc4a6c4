using KernelDsl.Embedding;

namespace KernelDsl.Library;

/// <summary>Products of twice the width.</summary>
[ShaderSubstitutes(typeof(Math), typeof(int), typeof(uint))]
internal static class WideIntegers
{
    public static long BigMul(int left, int right) => (long)left * right;

    public static ulong BigMul(uint left, uint right) => (ulong)left * right;

    public static ulong BigMul(ulong left, ulong right, out ulong low)
    {
        low = left * right;
        return UpperProduct(left, right);
    }

    public static long BigMul(long left, long right, out long low)
    {
        low = left * right;
        return (long)UpperProduct((ulong)left, (ulong)right) - (left < 0 ? right : 0) - (right < 0 ? left : 0);
    }

    internal static ulong UpperProduct(ulong left, ulong right)
    {
        ulong leftLow = (uint)left, leftHigh = left >> 32, rightLow = (uint)right, rightHigh = right >> 32;
        ulong first = leftHigh * rightLow + ((leftLow * rightLow) >> 32);
        ulong second = leftLow * rightHigh + (uint)first;
        return leftHigh * rightHigh + (first >> 32) + (second >> 32);
    }
}
