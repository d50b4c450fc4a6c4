using KernelDsl.Embedding;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

[ShaderSubstitutes(typeof(BitConverter))]
internal static class BitConverterSubstitutes
{
    public static short HalfToInt16Bits(Half value) => Bitcast<Half, short>(value);

    public static Half Int16BitsToHalf(short value) => Bitcast<short, Half>(value);

    public static ushort HalfToUInt16Bits(Half value) => Bitcast<Half, ushort>(value);

    public static Half UInt16BitsToHalf(ushort value) => Bitcast<ushort, Half>(value);

    public static int SingleToInt32Bits(float value) => Bitcast<float, int>(value);

    public static float Int32BitsToSingle(int value) => Bitcast<int, float>(value);

    public static uint SingleToUInt32Bits(float value) => Bitcast<float, uint>(value);

    public static float UInt32BitsToSingle(uint value) => Bitcast<uint, float>(value);

    public static long DoubleToInt64Bits(double value) => Bitcast<double, long>(value);

    public static double Int64BitsToDouble(long value) => Bitcast<long, double>(value);

    public static ulong DoubleToUInt64Bits(double value) => Bitcast<double, ulong>(value);

    public static double UInt64BitsToDouble(ulong value) => Bitcast<ulong, double>(value);
}
