using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Numerics;

namespace KernelDsl;

/// <summary>A vector of two numbers, with no padding. <see cref="Vec"/> has its geometry.</summary>
[ShaderFunction]
[SuppressMessage("Design", "CA1051", Justification = "Components are assigned in place, as those of System.Numerics' vectors are.")]
public struct Vec2<T>(T x, T y) : IEquatable<Vec2<T>>, IEqualityOperators<Vec2<T>, Vec2<T>, bool>,
    IAdditionOperators<Vec2<T>, Vec2<T>, Vec2<T>>, ISubtractionOperators<Vec2<T>, Vec2<T>, Vec2<T>>,
    IMultiplyOperators<Vec2<T>, Vec2<T>, Vec2<T>>, IDivisionOperators<Vec2<T>, Vec2<T>, Vec2<T>>,
    IUnaryNegationOperators<Vec2<T>, Vec2<T>>, IAdditiveIdentity<Vec2<T>, Vec2<T>>, IMultiplicativeIdentity<Vec2<T>, Vec2<T>>
    where T : unmanaged, INumberBase<T>
{
    /// <summary>The first component.</summary>
    public T X = x;

    /// <summary>The second component.</summary>
    public T Y = y;

    /// <summary>Gives every component the same value.</summary>
    public Vec2(T value)
        : this(value, value)
    {
    }

    static Vec2<T> IAdditiveIdentity<Vec2<T>, Vec2<T>>.AdditiveIdentity => new(T.Zero);

    static Vec2<T> IMultiplicativeIdentity<Vec2<T>, Vec2<T>>.MultiplicativeIdentity => new(T.One);

    /// <summary>The component at an index from 0 to 1.</summary>
    public readonly T this[int index] => index switch
    {
        0 => X,
        1 => Y,
        _ => throw new ArgumentOutOfRangeException(nameof(index), "A Vec2 has components 0 to 1."),
    };

    /// <summary>Takes the components from a tuple.</summary>
    public static implicit operator Vec2<T>((T X, T Y) value) => new(value.X, value.Y);

    /// <summary>Adds component by component.</summary>
    public static Vec2<T> operator +(Vec2<T> left, Vec2<T> right) => new(left.X + right.X, left.Y + right.Y);

    /// <summary>Subtracts component by component.</summary>
    public static Vec2<T> operator -(Vec2<T> left, Vec2<T> right) => new(left.X - right.X, left.Y - right.Y);

    /// <summary>Multiplies component by component.</summary>
    public static Vec2<T> operator *(Vec2<T> left, Vec2<T> right) => new(left.X * right.X, left.Y * right.Y);

    /// <summary>Divides component by component.</summary>
    public static Vec2<T> operator /(Vec2<T> left, Vec2<T> right) => new(left.X / right.X, left.Y / right.Y);

    /// <summary>Multiplies each component by a number.</summary>
    public static Vec2<T> operator *(Vec2<T> left, T right) => left * new Vec2<T>(right);

    /// <summary>Multiplies a number by each component.</summary>
    public static Vec2<T> operator *(T left, Vec2<T> right) => new Vec2<T>(left) * right;

    /// <summary>Divides each component by a number.</summary>
    public static Vec2<T> operator /(Vec2<T> left, T right) => left / new Vec2<T>(right);

    /// <summary>Negates each component.</summary>
    public static Vec2<T> operator -(Vec2<T> value) => new(-value.X, -value.Y);

    /// <summary>Whether all components are equal. NaN equals nothing.</summary>
    public static bool operator ==(Vec2<T> left, Vec2<T> right) => left.X == right.X && left.Y == right.Y;

    /// <summary>Whether any component differs.</summary>
    public static bool operator !=(Vec2<T> left, Vec2<T> right) => !(left == right);

    /// <summary>Gives the components.</summary>
    public readonly void Deconstruct(out T x, out T y) => (x, y) = (X, Y);

    /// <inheritdoc/>
    public readonly bool Equals(Vec2<T> other) => X.Equals(other.X) && Y.Equals(other.Y);

    /// <inheritdoc/>
    public override readonly bool Equals(object? obj) => obj is Vec2<T> other && Equals(other);

    /// <inheritdoc/>
    public override readonly int GetHashCode() => HashCode.Combine(X, Y);

    /// <summary>The components in parentheses, in the invariant culture.</summary>
    public override readonly string ToString() => string.Create(CultureInfo.InvariantCulture, $"({X}, {Y})");
}
