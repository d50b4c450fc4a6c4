using System.Numerics;

namespace KernelDsl;

/// <summary>A complex number of two floats.</summary>
[ShaderFunction]
public readonly record struct ComplexF(float Real, float Imaginary)
{
    /// <summary>0.</summary>
    public static ComplexF Zero => default;

    /// <summary>1.</summary>
    public static ComplexF One => new(1, 0);

    /// <summary>The square of the magnitude.</summary>
    public float MagnitudeSquared => Real * Real + Imaginary * Imaginary;

    /// <summary>The magnitude.</summary>
    public float Magnitude => float.Hypot(Real, Imaginary);

    /// <summary>A real number.</summary>
    public static implicit operator ComplexF(float value) => new(value, 0);

    /// <summary>Widens.</summary>
    public static implicit operator Complex(ComplexF value) => new(value.Real, value.Imaginary);

    /// <summary>Rounds.</summary>
    public static explicit operator ComplexF(Complex value) => new((float)value.Real, (float)value.Imaginary);

    /// <summary>Adds.</summary>
    public static ComplexF operator +(ComplexF left, ComplexF right) => new(left.Real + right.Real, left.Imaginary + right.Imaginary);

    /// <summary>Subtracts.</summary>
    public static ComplexF operator -(ComplexF left, ComplexF right) => new(left.Real - right.Real, left.Imaginary - right.Imaginary);

    /// <summary>Multiplies.</summary>
    public static ComplexF operator *(ComplexF left, ComplexF right) =>
        new(left.Real * right.Real - left.Imaginary * right.Imaginary, left.Imaginary * right.Real + left.Real * right.Imaginary);

    /// <summary>Scales.</summary>
    public static ComplexF operator *(ComplexF left, float right) => new(left.Real * right, left.Imaginary * right);

    /// <summary>The conjugate.</summary>
    public static ComplexF Conjugate(ComplexF value) => new(value.Real, -value.Imaginary);
}
