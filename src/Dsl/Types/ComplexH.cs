using System.Globalization;

namespace KernelDsl;

/// <summary>A complex number of two <see cref="Half"/>s, for storage. Convert it to <see cref="ComplexF"/> to calculate.</summary>
[ShaderFunction]
public readonly struct ComplexH(Half real, Half imaginary) : IEquatable<ComplexH>
{
    /// <summary>The real part.</summary>
    public Half Real { get; } = real;

    /// <summary>The imaginary part.</summary>
    public Half Imaginary { get; } = imaginary;

    /// <summary>Widens both parts, exactly.</summary>
    public static implicit operator ComplexF(ComplexH value) => new((float)value.Real, (float)value.Imaginary);

    /// <summary>Rounds both parts to the nearest <see cref="Half"/>.</summary>
    public static explicit operator ComplexH(ComplexF value) => new((Half)value.Real, (Half)value.Imaginary);

    /// <summary>Whether both parts are equal. NaN equals nothing.</summary>
    public static bool operator ==(ComplexH left, ComplexH right) => left.Real == right.Real && left.Imaginary == right.Imaginary;

    /// <summary>Whether either part differs.</summary>
    public static bool operator !=(ComplexH left, ComplexH right) => !(left == right);

    /// <inheritdoc/>
    public bool Equals(ComplexH other) => Real.Equals(other.Real) && Imaginary.Equals(other.Imaginary);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is ComplexH other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Real, Imaginary);

    /// <summary>The form that <see cref="ComplexF.ToString()"/> has.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"<{Real}; {Imaginary}>");
}
