using System.Numerics;
using KernelDsl.Embedding;

namespace KernelDsl.Library;

[ShaderSubstitutes(typeof(BitOperations), Over = [typeof(byte), typeof(ushort), typeof(uint), typeof(ulong)])]
internal static class Crc32CSubstitute<T>
    where T : unmanaged, IBinaryInteger<T>
{
    private const uint ReversedPolynomial = 0x82F63B78;

    public static uint Crc32C(uint crc, T data)
    {
        for (int bit = 0; bit < IntegerBits<T>.Width; bit++)
            crc = (crc >> 1) ^ (((crc ^ Native.Cast<T, uint>(data >>> bit)) & 1) * ReversedPolynomial);
        return crc;
    }
}
