using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Numerics;

namespace KernelDsl;

/// <summary>A 2 × 2 matrix of floats, stored row by row with no padding, as <see cref="Matrix4x4"/> is.</summary>
[ShaderFunction]
[SuppressMessage("Design", "CA1051", Justification = "Elements are assigned in place, as those of Matrix4x4 are.")]
public struct Mat2(float m11, float m12, float m21, float m22)
    : IEquatable<Mat2>, IEqualityOperators<Mat2, Mat2, bool>, IAdditionOperators<Mat2, Mat2, Mat2>,
    ISubtractionOperators<Mat2, Mat2, Mat2>, IMultiplyOperators<Mat2, Mat2, Mat2>, IUnaryNegationOperators<Mat2, Mat2>,
    IAdditiveIdentity<Mat2, Mat2>, IMultiplicativeIdentity<Mat2, Mat2>
{
    /// <summary>Row 1, column 1.</summary>
    public float M11 = m11;

    /// <summary>Row 1, column 2.</summary>
    public float M12 = m12;

    /// <summary>Row 2, column 1.</summary>
    public float M21 = m21;

    /// <summary>Row 2, column 2.</summary>
    public float M22 = m22;

    /// <summary>Makes a matrix from its rows.</summary>
    public Mat2(Vector2 row1, Vector2 row2)
        : this(row1.X, row1.Y, row2.X, row2.Y)
    {
    }

    /// <summary>Ones on the diagonal and zeros elsewhere.</summary>
    public static Mat2 Identity => new(1, 0, 0, 1);

    static Mat2 IAdditiveIdentity<Mat2, Mat2>.AdditiveIdentity => default;

    static Mat2 IMultiplicativeIdentity<Mat2, Mat2>.MultiplicativeIdentity => Identity;

    /// <summary>The first row.</summary>
    public readonly Vector2 Row1 => new(M11, M12);

    /// <summary>The second row.</summary>
    public readonly Vector2 Row2 => new(M21, M22);

    /// <summary>Adds element by element.</summary>
    public static Mat2 operator +(Mat2 left, Mat2 right) => new(left.Row1 + right.Row1, left.Row2 + right.Row2);

    /// <summary>Subtracts element by element.</summary>
    public static Mat2 operator -(Mat2 left, Mat2 right) => new(left.Row1 - right.Row1, left.Row2 - right.Row2);

    /// <summary>Negates each element.</summary>
    public static Mat2 operator -(Mat2 value) => new(-value.Row1, -value.Row2);

    /// <summary>The matrix product.</summary>
    public static Mat2 operator *(Mat2 left, Mat2 right) => new(left.Row1 * right, left.Row2 * right);

    /// <summary>The product of a row vector and a matrix.</summary>
    public static Vector2 operator *(Vector2 left, Mat2 right) => left.X * right.Row1 + left.Y * right.Row2;

    /// <summary>The product of a matrix and a column vector.</summary>
    public static Vector2 operator *(Mat2 left, Vector2 right) => right * Transpose(left);

    /// <summary>Multiplies each element by a number.</summary>
    public static Mat2 operator *(Mat2 left, float right) => new(left.Row1 * right, left.Row2 * right);

    /// <summary>Multiplies a number by each element.</summary>
    public static Mat2 operator *(float left, Mat2 right) => right * left;

    /// <summary>Divides each element by a number.</summary>
    public static Mat2 operator /(Mat2 left, float right) => new(left.Row1 / right, left.Row2 / right);

    /// <summary>Whether all elements are equal. NaN equals nothing.</summary>
    public static bool operator ==(Mat2 left, Mat2 right) => left.Row1 == right.Row1 && left.Row2 == right.Row2;

    /// <summary>Whether any element differs.</summary>
    public static bool operator !=(Mat2 left, Mat2 right) => !(left == right);

    /// <summary>Exchanges rows and columns.</summary>
    public static Mat2 Transpose(Mat2 matrix) => new(matrix.M11, matrix.M21, matrix.M12, matrix.M22);

    /// <summary>The product of a column vector and a row vector.</summary>
    public static Mat2 OuterProduct(Vector2 column, Vector2 row) => new(column.X * row, column.Y * row);

    /// <summary>The inverse. That of a singular matrix has infinite or NaN elements.</summary>
    public static Mat2 Inverse(Mat2 matrix) => matrix.Adjugate() / matrix.GetDeterminant();

    /// <summary>Finds the inverse. If the determinant is zero, it gives false and a matrix of NaN.</summary>
    public static bool Invert(Mat2 matrix, out Mat2 result)
    {
        float determinant = matrix.GetDeterminant();
        result = matrix.Adjugate() / (determinant == 0 ? float.NaN : determinant);
        return determinant != 0;
    }

    /// <summary>The determinant.</summary>
    public readonly float GetDeterminant() => M11 * M22 - M12 * M21;

    /// <inheritdoc/>
    public readonly bool Equals(Mat2 other) => Row1.Equals(other.Row1) && Row2.Equals(other.Row2);

    /// <inheritdoc/>
    public override readonly bool Equals(object? obj) => obj is Mat2 other && Equals(other);

    /// <inheritdoc/>
    public override readonly int GetHashCode() => HashCode.Combine(Row1, Row2);

    /// <summary>The rows in parentheses, in the invariant culture.</summary>
    public override readonly string ToString() => string.Create(CultureInfo.InvariantCulture, $"(({M11}, {M12}), ({M21}, {M22}))");

    private readonly Mat2 Adjugate() => new(M22, -M12, -M21, M11);
}
