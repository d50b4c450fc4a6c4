using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Numerics;
using KernelDsl.Library;
using Maths = KernelDsl.Library.ComplexMaths<float>;

namespace KernelDsl;

/// <summary>
/// A complex number of two floats, with the members of <see cref="Complex"/>. Unlike that, multiplying or dividing it by a real number
/// acts on each part alone, even where the other is infinite.
/// </summary>
[ShaderFunction]
public readonly struct ComplexF(float real, float imaginary) : ISignedNumber<ComplexF>
{
    /// <summary>The real part.</summary>
    public float Real { get; } = real;

    /// <summary>The imaginary part.</summary>
    public float Imaginary { get; } = imaginary;

    /// <summary>0.</summary>
    public static ComplexF Zero => default;

    /// <summary>1.</summary>
    public static ComplexF One => new(1, 0);

    /// <summary>The imaginary unit.</summary>
    public static ComplexF ImaginaryOne => new(0, 1);

    /// <summary>Both parts NaN.</summary>
    public static ComplexF NaN => new(float.NaN, float.NaN);

    /// <summary>Both parts positive infinity.</summary>
    public static ComplexF Infinity => new(float.PositiveInfinity, float.PositiveInfinity);

    /// <summary>The distance from 0.</summary>
    public float Magnitude => float.Hypot(Real, Imaginary);

    /// <summary>The square of <see cref="Magnitude"/>, which is quicker to find.</summary>
    public float MagnitudeSquared => Real * Real + Imaginary * Imaginary;

    /// <summary>The angle from the real axis, from -π to π.</summary>
    public float Phase => MathF.Atan2(Imaginary, Real);

    static ComplexF IAdditiveIdentity<ComplexF, ComplexF>.AdditiveIdentity => Zero;

    static ComplexF IMultiplicativeIdentity<ComplexF, ComplexF>.MultiplicativeIdentity => One;

    static ComplexF ISignedNumber<ComplexF>.NegativeOne => new(-1, 0);

    static int INumberBase<ComplexF>.Radix => 2;

    private (float, float) Parts => (Real, Imaginary);

    /// <summary>A real number.</summary>
    public static implicit operator ComplexF(float value) => new(value, 0);

    /// <summary>Widens both parts, exactly.</summary>
    public static implicit operator Complex(ComplexF value) => new(value.Real, value.Imaginary);

    /// <summary>Rounds both parts to the nearest float.</summary>
    public static explicit operator ComplexF(Complex value) => new((float)value.Real, (float)value.Imaginary);

    /// <summary>The same value.</summary>
    public static ComplexF operator +(ComplexF value) => value;

    /// <summary>Negates both parts.</summary>
    public static ComplexF operator -(ComplexF value) => new(-value.Real, -value.Imaginary);

    /// <summary>Adds 1.</summary>
    public static ComplexF operator ++(ComplexF value) => value + 1;

    /// <summary>Subtracts 1.</summary>
    public static ComplexF operator --(ComplexF value) => value - 1;

    /// <summary>The sum.</summary>
    public static ComplexF operator +(ComplexF left, ComplexF right) => new(left.Real + right.Real, left.Imaginary + right.Imaginary);

    /// <summary>The sum.</summary>
    public static ComplexF operator +(ComplexF left, float right) => new(left.Real + right, left.Imaginary);

    /// <summary>The sum.</summary>
    public static ComplexF operator +(float left, ComplexF right) => right + left;

    /// <summary>The difference.</summary>
    public static ComplexF operator -(ComplexF left, ComplexF right) => new(left.Real - right.Real, left.Imaginary - right.Imaginary);

    /// <summary>The difference.</summary>
    public static ComplexF operator -(ComplexF left, float right) => new(left.Real - right, left.Imaginary);

    /// <summary>The difference.</summary>
    public static ComplexF operator -(float left, ComplexF right) => new(left - right.Real, -right.Imaginary);

    /// <summary>The product.</summary>
    public static ComplexF operator *(ComplexF left, ComplexF right) => Whole(Maths.Multiply(left.Parts, right.Parts));

    /// <summary>The product.</summary>
    public static ComplexF operator *(ComplexF left, float right) => new(left.Real * right, left.Imaginary * right);

    /// <summary>The product.</summary>
    public static ComplexF operator *(float left, ComplexF right) => right * left;

    /// <summary>The quotient.</summary>
    public static ComplexF operator /(ComplexF left, ComplexF right) => Whole(Maths.Divide(left.Parts, right.Parts));

    /// <summary>The quotient.</summary>
    public static ComplexF operator /(ComplexF left, float right) => new(left.Real / right, left.Imaginary / right);

    /// <summary>The quotient.</summary>
    public static ComplexF operator /(float left, ComplexF right) => Whole(Maths.DivideReal(left, right.Parts));

    /// <summary>Whether both parts are equal. NaN equals nothing.</summary>
    public static bool operator ==(ComplexF left, ComplexF right) => (left.Real == right.Real) & (left.Imaginary == right.Imaginary);

    /// <summary>Whether either part differs.</summary>
    public static bool operator !=(ComplexF left, ComplexF right) => !(left == right);

    /// <summary>The sum.</summary>
    public static ComplexF Add(ComplexF left, ComplexF right) => left + right;

    /// <summary>The sum.</summary>
    public static ComplexF Add(ComplexF left, float right) => left + right;

    /// <summary>The sum.</summary>
    public static ComplexF Add(float left, ComplexF right) => left + right;

    /// <summary>The difference.</summary>
    public static ComplexF Subtract(ComplexF left, ComplexF right) => left - right;

    /// <summary>The difference.</summary>
    public static ComplexF Subtract(ComplexF left, float right) => left - right;

    /// <summary>The difference.</summary>
    public static ComplexF Subtract(float left, ComplexF right) => left - right;

    /// <summary>The product.</summary>
    public static ComplexF Multiply(ComplexF left, ComplexF right) => left * right;

    /// <summary>The product.</summary>
    public static ComplexF Multiply(ComplexF left, float right) => left * right;

    /// <summary>The product.</summary>
    public static ComplexF Multiply(float left, ComplexF right) => left * right;

    /// <summary>The quotient.</summary>
    public static ComplexF Divide(ComplexF left, ComplexF right) => left / right;

    /// <summary>The quotient.</summary>
    public static ComplexF Divide(ComplexF left, float right) => left / right;

    /// <summary>The quotient.</summary>
    public static ComplexF Divide(float left, ComplexF right) => left / right;

    /// <summary>Negates both parts.</summary>
    public static ComplexF Negate(ComplexF value) => -value;

    /// <summary>Negates the imaginary part.</summary>
    public static ComplexF Conjugate(ComplexF value) => new(value.Real, -value.Imaginary);

    /// <summary>The distance from 0.</summary>
    public static float Abs(ComplexF value) => value.Magnitude;

    /// <summary>The number with that magnitude, and that phase in radians.</summary>
    public static ComplexF FromPolarCoordinates(float magnitude, float phase) => Whole(Maths.Polar(magnitude, phase));

    /// <summary>The principal square root.</summary>
    public static ComplexF Sqrt(ComplexF value) => Whole(Maths.Sqrt(value.Parts));

    /// <summary>The exponential.</summary>
    public static ComplexF Exp(ComplexF value) => Whole(Maths.Exp(value.Parts));

    /// <summary>The principal natural logarithm.</summary>
    public static ComplexF Log(ComplexF value) => Whole(Maths.Log(value.Parts));

    /// <summary>The principal logarithm to base 10.</summary>
    public static ComplexF Log10(ComplexF value) => Whole(Maths.Log10(value.Parts));

    /// <summary>The sine.</summary>
    public static ComplexF Sin(ComplexF value) => Whole(Maths.Sin(value.Parts));

    /// <summary>The cosine.</summary>
    public static ComplexF Cos(ComplexF value) => Whole(Maths.Cos(value.Parts));

    /// <summary>The tangent.</summary>
    public static ComplexF Tan(ComplexF value) => Whole(Maths.Tan(value.Parts));

    /// <summary>The hyperbolic sine.</summary>
    public static ComplexF Sinh(ComplexF value) => Whole(Maths.Sinh(value.Parts));

    /// <summary>The hyperbolic cosine.</summary>
    public static ComplexF Cosh(ComplexF value) => Whole(Maths.Cosh(value.Parts));

    /// <summary>The hyperbolic tangent.</summary>
    public static ComplexF Tanh(ComplexF value) => Whole(Maths.Tanh(value.Parts));

    /// <summary>The principal inverse sine.</summary>
    public static ComplexF Asin(ComplexF value) => Whole(Maths.Asin(value.Parts));

    /// <summary>The principal inverse cosine.</summary>
    public static ComplexF Acos(ComplexF value) => Whole(Maths.Acos(value.Parts));

    /// <summary>The principal inverse tangent.</summary>
    public static ComplexF Atan(ComplexF value) => Whole(Maths.Atan(value.Parts));

    /// <summary>1 divided by the value, or 0 for 0.</summary>
    public static ComplexF Reciprocal(ComplexF value) => Whole(Maths.Reciprocal(value.Parts));

    /// <summary>The principal logarithm to a base.</summary>
    public static ComplexF Log(ComplexF value, float baseValue) => Log(value) / Log(baseValue);

    /// <summary>The principal power.</summary>
    public static ComplexF Pow(ComplexF value, ComplexF power) => Whole(Maths.Pow(value.Parts, power.Parts));

    /// <summary>The principal power.</summary>
    public static ComplexF Pow(ComplexF value, float power) => Pow(value, new ComplexF(power, 0));

    /// <inheritdoc/>
    public static ComplexF MinMagnitude(ComplexF x, ComplexF y) => Whole(Maths.ByMagnitude(x.Parts, y.Parts, greater: false));

    /// <inheritdoc/>
    public static ComplexF MaxMagnitude(ComplexF x, ComplexF y) => Whole(Maths.ByMagnitude(x.Parts, y.Parts, greater: true));

    /// <summary>Whether both parts are finite.</summary>
    public static bool IsFinite(ComplexF value) => float.IsFinite(value.Real) & float.IsFinite(value.Imaginary);

    /// <summary>Whether either part is infinite.</summary>
    public static bool IsInfinity(ComplexF value) => float.IsInfinity(value.Real) | float.IsInfinity(value.Imaginary);

    /// <summary>Whether a part is NaN, and neither is infinite.</summary>
    public static bool IsNaN(ComplexF value) => !IsInfinity(value) & !IsFinite(value);

    /// <summary>Whether neither part is zero.</summary>
    public static bool IsComplexNumber(ComplexF value) => (value.Real != 0) & (value.Imaginary != 0);

    /// <summary>Whether it lies on the imaginary axis.</summary>
    public static bool IsImaginaryNumber(ComplexF value) => (value.Real == 0) & !float.IsNaN(value.Imaginary);

    /// <summary>Whether it lies on the real axis.</summary>
    public static bool IsRealNumber(ComplexF value) => (value.Imaginary == 0) & float.IsRealNumber(value.Real);

    /// <summary>Whether it is a real integer.</summary>
    public static bool IsInteger(ComplexF value) => (value.Imaginary == 0) & float.IsInteger(value.Real);

    /// <summary>Whether it is an even real integer.</summary>
    public static bool IsEvenInteger(ComplexF value) => (value.Imaginary == 0) & float.IsEvenInteger(value.Real);

    /// <summary>Whether it is an odd real integer.</summary>
    public static bool IsOddInteger(ComplexF value) => (value.Imaginary == 0) & float.IsOddInteger(value.Real);

    /// <summary>Whether it is real, with the sign bit set.</summary>
    public static bool IsNegative(ComplexF value) => (value.Imaginary == 0) & float.IsNegative(value.Real);

    /// <summary>Whether it is real, with the sign bit clear.</summary>
    public static bool IsPositive(ComplexF value) => (value.Imaginary == 0) & float.IsPositive(value.Real);

    /// <summary>Whether it is real negative infinity.</summary>
    public static bool IsNegativeInfinity(ComplexF value) => (value.Imaginary == 0) & float.IsNegativeInfinity(value.Real);

    /// <summary>Whether it is real positive infinity.</summary>
    public static bool IsPositiveInfinity(ComplexF value) => (value.Imaginary == 0) & float.IsPositiveInfinity(value.Real);

    /// <summary>Whether the real part is normal, and the imaginary part normal or zero.</summary>
    public static bool IsNormal(ComplexF value) => float.IsNormal(value.Real) & ((value.Imaginary == 0) | float.IsNormal(value.Imaginary));

    /// <summary>Whether either part is subnormal.</summary>
    public static bool IsSubnormal(ComplexF value) => float.IsSubnormal(value.Real) | float.IsSubnormal(value.Imaginary);

    /// <summary>Converts any number, rounding its parts to float.</summary>
    public static ComplexF CreateChecked<TOther>(TOther value) where TOther : INumberBase<TOther> =>
        typeof(TOther) == typeof(ComplexF) ? Native.Bitcast<TOther, ComplexF>(value)
        : typeof(TOther) == typeof(Complex) ? (ComplexF)Native.Bitcast<TOther, Complex>(value)
        : float.CreateChecked(value);

    /// <inheritdoc cref="CreateChecked"/>
    public static ComplexF CreateSaturating<TOther>(TOther value) where TOther : INumberBase<TOther> => CreateChecked(value);

    /// <inheritdoc cref="CreateChecked"/>
    public static ComplexF CreateTruncating<TOther>(TOther value) where TOther : INumberBase<TOther> => CreateChecked(value);

    /// <summary>Reads the form that <see cref="Complex"/> has: <c>&lt;1.5; -2&gt;</c>.</summary>
    public static ComplexF Parse(ReadOnlySpan<char> s, NumberStyles style, IFormatProvider? provider) => (ComplexF)Complex.Parse(s, style, provider);

    /// <inheritdoc/>
    public static ComplexF Parse(string s, NumberStyles style, IFormatProvider? provider) => (ComplexF)Complex.Parse(s, style, provider);

    /// <inheritdoc/>
    public static ComplexF Parse(ReadOnlySpan<char> s, IFormatProvider? provider) => (ComplexF)Complex.Parse(s, provider);

    /// <inheritdoc/>
    public static ComplexF Parse(string s, IFormatProvider? provider) => (ComplexF)Complex.Parse(s, provider);

    /// <inheritdoc/>
    public static bool TryParse(ReadOnlySpan<char> s, NumberStyles style, IFormatProvider? provider, out ComplexF result) =>
        Narrow(Complex.TryParse(s, style, provider, out var wide), wide, out result);

    /// <inheritdoc/>
    public static bool TryParse([NotNullWhen(true)] string? s, NumberStyles style, IFormatProvider? provider, out ComplexF result) =>
        Narrow(Complex.TryParse(s, style, provider, out var wide), wide, out result);

    /// <inheritdoc/>
    public static bool TryParse(ReadOnlySpan<char> s, IFormatProvider? provider, out ComplexF result) =>
        Narrow(Complex.TryParse(s, provider, out var wide), wide, out result);

    /// <inheritdoc/>
    public static bool TryParse([NotNullWhen(true)] string? s, IFormatProvider? provider, out ComplexF result) =>
        Narrow(Complex.TryParse(s, provider, out var wide), wide, out result);

    /// <summary>Gives the two parts.</summary>
    public void Deconstruct(out float real, out float imaginary) => (real, imaginary) = (Real, Imaginary);

    /// <inheritdoc/>
    public bool Equals(ComplexF other) => Real.Equals(other.Real) & Imaginary.Equals(other.Imaginary);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is ComplexF other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Real, Imaginary);

    /// <summary>The form <c>&lt;1.5; -2&gt;</c>, in the invariant culture.</summary>
    public override string ToString() => ToString(null, null);

    /// <summary>Formats both parts in the invariant culture.</summary>
    public string ToString(string? format) => ToString(format, null);

    /// <summary>Formats both parts in a culture.</summary>
    public string ToString(IFormatProvider? provider) => ToString(null, provider);

    /// <summary>Formats both parts. Without a provider, the culture is the invariant one.</summary>
    public string ToString(string? format, IFormatProvider? formatProvider)
    {
        formatProvider ??= CultureInfo.InvariantCulture;
        return $"<{Real.ToString(format, formatProvider)}; {Imaginary.ToString(format, formatProvider)}>";
    }

    /// <inheritdoc/>
    public bool TryFormat(Span<char> destination, out int charsWritten, ReadOnlySpan<char> format = default, IFormatProvider? provider = null)
    {
        string text = ToString(format.ToString(), provider);
        charsWritten = text.TryCopyTo(destination) ? text.Length : 0;
        return charsWritten > 0;
    }

    static ComplexF INumberBase<ComplexF>.Abs(ComplexF value) => value.Magnitude;

    static bool INumberBase<ComplexF>.IsCanonical(ComplexF value) => true;

    static bool INumberBase<ComplexF>.IsZero(ComplexF value) => value == Zero;

    static ComplexF INumberBase<ComplexF>.MinMagnitudeNumber(ComplexF x, ComplexF y) => IsNaN(y) ? x : IsNaN(x) ? y : MinMagnitude(x, y);

    static ComplexF INumberBase<ComplexF>.MaxMagnitudeNumber(ComplexF x, ComplexF y) => IsNaN(y) ? x : IsNaN(x) ? y : MaxMagnitude(x, y);

    static ComplexF INumberBase<ComplexF>.MultiplyAddEstimate(ComplexF left, ComplexF right, ComplexF addend) => left * right + addend;

    static bool INumberBase<ComplexF>.TryConvertFromChecked<TOther>(TOther value, out ComplexF result) =>
        Narrow(true, Complex.CreateChecked(value), out result);

    static bool INumberBase<ComplexF>.TryConvertToChecked<TOther>(ComplexF value, out TOther result) =>
        Give(TOther.CreateChecked((Complex)value), out result);

    static bool INumberBase<ComplexF>.TryConvertFromSaturating<TOther>(TOther value, out ComplexF result) =>
        Narrow(true, Complex.CreateSaturating(value), out result);

    static bool INumberBase<ComplexF>.TryConvertToSaturating<TOther>(ComplexF value, out TOther result) =>
        Give(TOther.CreateSaturating((Complex)value), out result);

    static bool INumberBase<ComplexF>.TryConvertFromTruncating<TOther>(TOther value, out ComplexF result) =>
        Narrow(true, Complex.CreateTruncating(value), out result);

    static bool INumberBase<ComplexF>.TryConvertToTruncating<TOther>(ComplexF value, out TOther result) =>
        Give(TOther.CreateTruncating((Complex)value), out result);

    private static ComplexF Whole((float Re, float Im) parts) => new(parts.Re, parts.Im);

    private static bool Narrow(bool isFound, Complex wide, out ComplexF result) => Give((ComplexF)wide, out result) & isFound;

    private static bool Give<T>(T value, out T result)
    {
        result = value;
        return true;
    }
}
