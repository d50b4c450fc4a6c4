using System.Numerics;

namespace KernelDsl.Fourier;

/// <summary>A complex value in a kernel. Its operators append statements. The default is zero.</summary>
internal readonly record struct ComplexValue(Term Re, Term Im = default)
{
    public ComplexValue Conjugate => new(Re, -Im);

    /// <summary>Exchanging the parts before and after a forward transform gives the inverse one.</summary>
    public ComplexValue Swapped => new(Im, Re);

    public ComplexValue TimesI => new(-Im, Re);

    public static ComplexValue operator +(ComplexValue left, ComplexValue right) => new(left.Re + right.Re, left.Im + right.Im);

    public static ComplexValue operator -(ComplexValue left, ComplexValue right) => new(left.Re - right.Re, left.Im - right.Im);

    public static ComplexValue operator *(ComplexValue value, double factor) => new(value.Re * factor, value.Im * factor);

    public static ComplexValue operator *(ComplexValue value, Complex factor) =>
        new(value.Re * factor.Real - value.Im * factor.Imaginary, value.Re * factor.Imaginary + value.Im * factor.Real);

    public static ComplexValue operator *(ComplexValue left, ComplexValue right) =>
        new(Term.MultiplyAdd(left.Re, right.Re, -(left.Im * right.Im)), Term.MultiplyAdd(left.Re, right.Im, left.Im * right.Re));
}
