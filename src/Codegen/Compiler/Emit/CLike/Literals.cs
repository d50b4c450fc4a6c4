using System.Globalization;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.CLike;

/// <summary>Prints constants so that a compiler reads back the very same bits.</summary>
internal sealed class Literals(Dialect dialect)
{
    /// <summary>Whether it is a float that no decimal text gives everywhere: compilers flush denormal literals, and have none for NaN.</summary>
    public static bool NeedsBits(Constant value) => value.Type.IsFloat() && value.Real != 0
        && !(value.Type.IsWide() ? double.IsNormal(value.Real) : float.IsNormal((float)value.Real));

    public Code Print(Constant value)
    {
        if (value.Type == ScalarType.Bool)
            return new(value.IsTrue ? "true" : "false");
        if (NeedsBits(value))
            return FromBits(value.Type, Bits(value));

        string suffix = dialect.Type(value.Type.Storage()).Suffix;
        if (value.Type.IsSigned() && value == Constant.Least(value.Type))
            return Code.Infix(Print(Constant.Of(value.Type, value.Integer + 1)), "-", Print(Constant.Of(value.Type, 1)));
        string digits = value.Type.IsFloat() ? Decimal(value)
            : value.Type.IsSigned() ? value.Integer.ToString(CultureInfo.InvariantCulture)
            : value.Bits > ushort.MaxValue ? Hexadecimal(value.Bits)
            : value.Bits.ToString(CultureInfo.InvariantCulture);
        return new(digits + suffix, digits[0] == '-' ? Precedence.Prefix : Precedence.Primary);
    }

    /// <summary>The type that <see cref="Bits"/> gives for a float type.</summary>
    public string BitsType(ScalarType type) => IsPair(type) ? "uvec2" : dialect.NameOf(type.Unsigned());

    public string Bits(Constant value) => IsPair(value.Type)
        ? $"uvec2({Hexadecimal((uint)value.Bits)}u, {Hexadecimal(value.Bits >> 32)}u)"
        : Hexadecimal(value.Bits) + dialect.Type(value.Type.Unsigned().Storage()).Suffix;

    public Code FromBits(ScalarType type, string bits) =>
        new($"{(IsPair(type) ? "packDouble2x32" : dialect.Operation(new Bitcast(type, Constant.Of(type.Unsigned(), 0))))}({bits})");

    // A device with doubles need not have 64-bit integers.
    private bool IsPair(ScalarType type) => type.IsWide() && !dialect.IsC;

    private static string Hexadecimal(ulong bits) => "0x" + bits.ToString("X", CultureInfo.InvariantCulture);

    private static string Decimal(Constant value)
    {
        var culture = CultureInfo.InvariantCulture;
        string text = value.Type.IsWide() ? value.Real.ToString(culture) : ((float)value.Real).ToString(culture);

        // Some compilers read a float as a double first, and the shortest text can then round the wrong way.
        if (!value.Type.IsWide() && (float)double.Parse(text, culture) != value.Real)
            text = value.Real.ToString(culture);
        return text.AsSpan().ContainsAny('.', 'E') ? text.Replace('E', 'e') : text + ".0";
    }
}
