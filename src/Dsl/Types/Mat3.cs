using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Numerics;

namespace KernelDsl;

/// <summary>A 3 × 3 matrix of floats, stored row by row with no padding, as <see cref="Matrix4x4"/> is.</summary>
[ShaderFunction]
[SuppressMessage("Design", "CA1051", Justification = "Elements are assigned in place, as those of Matrix4x4 are.")]
public struct Mat3(float m11, float m12, float m13, float m21, float m22, float m23, float m31, float m32, float m33)
    : IEquatable<Mat3>, IEqualityOperators<Mat3, Mat3, bool>, IAdditionOperators<Mat3, Mat3, Mat3>,
    ISubtractionOperators<Mat3, Mat3, Mat3>, IMultiplyOperators<Mat3, Mat3, Mat3>, IUnaryNegationOperators<Mat3, Mat3>,
    IAdditiveIdentity<Mat3, Mat3>, IMultiplicativeIdentity<Mat3, Mat3>
{
    /// <summary>Row 1, column 1.</summary>
    public float M11 = m11;

    /// <summary>Row 1, column 2.</summary>
    public float M12 = m12;

    /// <summary>Row 1, column 3.</summary>
    public float M13 = m13;

    /// <summary>Row 2, column 1.</summary>
    public float M21 = m21;

    /// <summary>Row 2, column 2.</summary>
    public float M22 = m22;

    /// <summary>Row 2, column 3.</summary>
    public float M23 = m23;

    /// <summary>Row 3, column 1.</summary>
    public float M31 = m31;

    /// <summary>Row 3, column 2.</summary>
    public float M32 = m32;

    /// <summary>Row 3, column 3.</summary>
    public float M33 = m33;

    /// <summary>Makes a matrix from its rows.</summary>
    public Mat3(Vector3 row1, Vector3 row2, Vector3 row3)
        : this(row1.X, row1.Y, row1.Z, row2.X, row2.Y, row2.Z, row3.X, row3.Y, row3.Z)
    {
    }

    /// <summary>Ones on the diagonal and zeros elsewhere.</summary>
    public static Mat3 Identity => new(1, 0, 0, 0, 1, 0, 0, 0, 1);

    static Mat3 IAdditiveIdentity<Mat3, Mat3>.AdditiveIdentity => default;

    static Mat3 IMultiplicativeIdentity<Mat3, Mat3>.MultiplicativeIdentity => Identity;

    /// <summary>The first row.</summary>
    public readonly Vector3 Row1 => new(M11, M12, M13);

    /// <summary>The second row.</summary>
    public readonly Vector3 Row2 => new(M21, M22, M23);

    /// <summary>The third row.</summary>
    public readonly Vector3 Row3 => new(M31, M32, M33);

    /// <summary>Adds element by element.</summary>
    public static Mat3 operator +(Mat3 left, Mat3 right) => new(left.Row1 + right.Row1, left.Row2 + right.Row2, left.Row3 + right.Row3);

    /// <summary>Subtracts element by element.</summary>
    public static Mat3 operator -(Mat3 left, Mat3 right) => new(left.Row1 - right.Row1, left.Row2 - right.Row2, left.Row3 - right.Row3);

    /// <summary>Negates each element.</summary>
    public static Mat3 operator -(Mat3 value) => new(-value.Row1, -value.Row2, -value.Row3);

    /// <summary>The matrix product.</summary>
    public static Mat3 operator *(Mat3 left, Mat3 right) => new(left.Row1 * right, left.Row2 * right, left.Row3 * right);

    /// <summary>The product of a row vector and a matrix.</summary>
    public static Vector3 operator *(Vector3 left, Mat3 right) => left.X * right.Row1 + left.Y * right.Row2 + left.Z * right.Row3;

    /// <summary>The product of a matrix and a column vector.</summary>
    public static Vector3 operator *(Mat3 left, Vector3 right) => right * Transpose(left);

    /// <summary>Multiplies each element by a number.</summary>
    public static Mat3 operator *(Mat3 left, float right) => new(left.Row1 * right, left.Row2 * right, left.Row3 * right);

    /// <summary>Multiplies a number by each element.</summary>
    public static Mat3 operator *(float left, Mat3 right) => right * left;

    /// <summary>Divides each element by a number.</summary>
    public static Mat3 operator /(Mat3 left, float right) => new(left.Row1 / right, left.Row2 / right, left.Row3 / right);

    /// <summary>Whether all elements are equal. NaN equals nothing.</summary>
    public static bool operator ==(Mat3 left, Mat3 right) => left.Row1 == right.Row1 && left.Row2 == right.Row2 && left.Row3 == right.Row3;

    /// <summary>Whether any element differs.</summary>
    public static bool operator !=(Mat3 left, Mat3 right) => !(left == right);

    /// <summary>Exchanges rows and columns.</summary>
    public static Mat3 Transpose(Mat3 matrix) =>
        new(matrix.M11, matrix.M21, matrix.M31, matrix.M12, matrix.M22, matrix.M32, matrix.M13, matrix.M23, matrix.M33);

    /// <summary>The product of a column vector and a row vector.</summary>
    public static Mat3 OuterProduct(Vector3 column, Vector3 row) => new(column.X * row, column.Y * row, column.Z * row);

    /// <summary>The inverse. That of a singular matrix has infinite or NaN elements.</summary>
    public static Mat3 Inverse(Mat3 matrix) => matrix.Adjugate() / matrix.GetDeterminant();

    /// <summary>Finds the inverse. If the determinant is zero, it gives false and a matrix of NaN.</summary>
    public static bool Invert(Mat3 matrix, out Mat3 result)
    {
        float determinant = matrix.GetDeterminant();
        result = matrix.Adjugate() / (determinant == 0 ? float.NaN : determinant);
        return determinant != 0;
    }

    /// <summary>The determinant.</summary>
    public readonly float GetDeterminant() => M11 * (M22 * M33 - M23 * M32) + M12 * (M23 * M31 - M21 * M33) + M13 * (M21 * M32 - M22 * M31);

    /// <inheritdoc/>
    public readonly bool Equals(Mat3 other) => Row1.Equals(other.Row1) && Row2.Equals(other.Row2) && Row3.Equals(other.Row3);

    /// <inheritdoc/>
    public override readonly bool Equals(object? obj) => obj is Mat3 other && Equals(other);

    /// <inheritdoc/>
    public override readonly int GetHashCode() => HashCode.Combine(Row1, Row2, Row3);

    /// <summary>The rows in parentheses, in the invariant culture.</summary>
    public override readonly string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"(({M11}, {M12}, {M13}), ({M21}, {M22}, {M23}), ({M31}, {M32}, {M33}))");

    private readonly Mat3 Adjugate() => new(
        M22 * M33 - M23 * M32, M32 * M13 - M33 * M12, M12 * M23 - M13 * M22,
        M23 * M31 - M21 * M33, M33 * M11 - M31 * M13, M13 * M21 - M11 * M23,
        M21 * M32 - M22 * M31, M31 * M12 - M32 * M11, M11 * M22 - M12 * M21);
}
