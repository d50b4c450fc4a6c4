namespace KernelDsl.Codegen.Ir;

/// <summary>A literal. <paramref name="Bits"/> is zero above the type's width; a bool is 0 or 1.</summary>
internal sealed record Constant(ScalarType Type, ulong Bits) : Expression(Type)
{
    public bool IsTrue => Bits != 0;

    /// <summary>An integer's value, sign-extended if its type is signed.</summary>
    public long Integer => Type == ScalarType.Int32 ? (int)Bits : (long)Bits;

    /// <summary>A float's value.</summary>
    public double Real => Type == ScalarType.Float32 ? BitConverter.UInt32BitsToSingle((uint)Bits) : BitConverter.UInt64BitsToDouble(Bits);

    public static Constant FromBits(ScalarType type, ulong bits) =>
        new(type, type == ScalarType.Bool ? bits & 1 : type.IsWide() ? bits : (uint)bits);

    public static Constant Of(ScalarType type, long value) => type.IsFloat() ? OfReal(type, value) : FromBits(type, (ulong)value);

    public static Constant OfReal(ScalarType type, double value) =>
        new(type, type == ScalarType.Float32 ? BitConverter.SingleToUInt32Bits((float)value) : BitConverter.DoubleToUInt64Bits(value));

    public static Constant Greatest(ScalarType type) => type.IsFloat()
        ? OfReal(type, double.PositiveInfinity)
        : FromBits(type, ulong.MaxValue >> (64 - type.Bits() + (type.IsSigned() ? 1 : 0)));

    public static Constant Least(ScalarType type) => type.IsFloat()
        ? OfReal(type, double.NegativeInfinity)
        : FromBits(type, type.IsSigned() ? 1UL << (type.Bits() - 1) : 0);
}
