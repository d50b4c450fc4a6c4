using KernelDsl.Embedding;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>Half to and from the wider floats, in 32-bit arithmetic, so that it needs nothing of the device.</summary>
[ShaderSubstitutes(typeof(Half))]
internal static class HalfConversions
{
    private const int BiasDifference = (127 - 15) << 23;

    [StandsFor("op_Explicit")]
    public static float Widen(Half value) => HalfToFloat(Bits(value));

    [StandsFor("op_Explicit")]
    public static double WidenToDouble(Half value) => Widen(value);

    [StandsFor("op_Explicit")]
    public static Half Narrow(float value) => FromBits(FloatToHalf(value));

    [StandsFor("op_Explicit")]
    public static Half Narrow(double value)
    {
        // The float between is rounded to odd, so that it cannot land on a tie.
        float nearest = (float)value;
        int bits = Bitcast<float, int>(nearest);
        int step = Abs(value) > Abs(nearest) ? 1 : Abs(value) < Abs(nearest) ? -1 : 0;
        return Narrow(Bitcast<int, float>((bits & 1) == 0 ? bits + step : bits));
    }

    internal static int Bits(Half value) => Bitcast<Half, ushort>(value);

    internal static Half FromBits(int bits) => Bitcast<ushort, Half>((ushort)bits);

    private static float HalfToFloat(int bits)
    {
        int size = bits & 0x7FFF, normal = (size << 13) + BiasDifference;
        int subnormal = Bitcast<float, int>(size * (1f / (1 << 24)));
        int special = (normal + BiasDifference) | (size > 0x7C00 ? 0x400000 : 0);
        return Bitcast<int, float>((size < 0x400 ? subnormal : size < 0x7C00 ? normal : special) | ((bits & 0x8000) << 16));
    }

    private static int FloatToHalf(float value)
    {
        int bits = Bitcast<float, int>(value), size = bits & int.MaxValue;
        int normal = Min((size - BiasDifference + 0xFFF + ((size >> 13) & 1)) >> 13, 0x7C00);

        // The last bit of a float near 1/2 is worth the least Half, so the addition does the rounding.
        int subnormal = Bitcast<float, int>(Abs(value) + 0.5f) - 0x3F000000;
        int notANumber = 0x7E00 | ((size >> 13) & 0x3FF);
        return (size < 0x38800000 ? subnormal : size <= 0x7F800000 ? normal : notANumber) | ((bits >> 16) & 0x8000);
    }
}
