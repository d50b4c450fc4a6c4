using System.Numerics;

namespace KernelDsl;

/// <summary>Geometry on <see cref="Vec2{T}"/>, <see cref="Vec3{T}"/> and <see cref="Vec4{T}"/>.</summary>
[ShaderFunction]
public static class Vec
{
    /// <summary>The sum of the products of the components, added in order.</summary>
    public static T Dot<T>(Vec2<T> left, Vec2<T> right) where T : unmanaged, INumberBase<T> => left.X * right.X + left.Y * right.Y;

    /// <inheritdoc cref="Dot{T}(Vec2{T}, Vec2{T})"/>
    public static T Dot<T>(Vec3<T> left, Vec3<T> right) where T : unmanaged, INumberBase<T> =>
        left.X * right.X + left.Y * right.Y + left.Z * right.Z;

    /// <inheritdoc cref="Dot{T}(Vec2{T}, Vec2{T})"/>
    public static T Dot<T>(Vec4<T> left, Vec4<T> right) where T : unmanaged, INumberBase<T> =>
        left.X * right.X + left.Y * right.Y + left.Z * right.Z + left.W * right.W;

    /// <summary>The right-handed cross product.</summary>
    public static Vec3<T> Cross<T>(Vec3<T> left, Vec3<T> right) where T : unmanaged, INumberBase<T> =>
        new(left.Y * right.Z - left.Z * right.Y, left.Z * right.X - left.X * right.Z, left.X * right.Y - left.Y * right.X);

    /// <summary>The dot product of a vector with itself.</summary>
    public static T LengthSquared<T>(this Vec2<T> value) where T : unmanaged, INumberBase<T> => Dot(value, value);

    /// <inheritdoc cref="LengthSquared{T}(Vec2{T})"/>
    public static T LengthSquared<T>(this Vec3<T> value) where T : unmanaged, INumberBase<T> => Dot(value, value);

    /// <inheritdoc cref="LengthSquared{T}(Vec2{T})"/>
    public static T LengthSquared<T>(this Vec4<T> value) where T : unmanaged, INumberBase<T> => Dot(value, value);

    /// <summary>The Euclidean length.</summary>
    public static T Length<T>(this Vec2<T> value) where T : unmanaged, IRootFunctions<T> => T.Sqrt(Dot(value, value));

    /// <inheritdoc cref="Length{T}(Vec2{T})"/>
    public static T Length<T>(this Vec3<T> value) where T : unmanaged, IRootFunctions<T> => T.Sqrt(Dot(value, value));

    /// <inheritdoc cref="Length{T}(Vec2{T})"/>
    public static T Length<T>(this Vec4<T> value) where T : unmanaged, IRootFunctions<T> => T.Sqrt(Dot(value, value));

    /// <summary>The Euclidean distance between two points.</summary>
    public static T Distance<T>(Vec2<T> left, Vec2<T> right) where T : unmanaged, IRootFunctions<T> => (left - right).Length();

    /// <inheritdoc cref="Distance{T}(Vec2{T}, Vec2{T})"/>
    public static T Distance<T>(Vec3<T> left, Vec3<T> right) where T : unmanaged, IRootFunctions<T> => (left - right).Length();

    /// <inheritdoc cref="Distance{T}(Vec2{T}, Vec2{T})"/>
    public static T Distance<T>(Vec4<T> left, Vec4<T> right) where T : unmanaged, IRootFunctions<T> => (left - right).Length();

    /// <summary>The vector of length 1 in the same direction. That of a zero vector is NaN.</summary>
    public static Vec2<T> Normalize<T>(Vec2<T> value) where T : unmanaged, IRootFunctions<T> => value / value.Length();

    /// <inheritdoc cref="Normalize{T}(Vec2{T})"/>
    public static Vec3<T> Normalize<T>(Vec3<T> value) where T : unmanaged, IRootFunctions<T> => value / value.Length();

    /// <inheritdoc cref="Normalize{T}(Vec2{T})"/>
    public static Vec4<T> Normalize<T>(Vec4<T> value) where T : unmanaged, IRootFunctions<T> => value / value.Length();

    /// <summary>The absolute value of each component.</summary>
    public static Vec2<T> Abs<T>(Vec2<T> value) where T : unmanaged, INumberBase<T> => new(T.Abs(value.X), T.Abs(value.Y));

    /// <inheritdoc cref="Abs{T}(Vec2{T})"/>
    public static Vec3<T> Abs<T>(Vec3<T> value) where T : unmanaged, INumberBase<T> => new(T.Abs(value.X), T.Abs(value.Y), T.Abs(value.Z));

    /// <inheritdoc cref="Abs{T}(Vec2{T})"/>
    public static Vec4<T> Abs<T>(Vec4<T> value) where T : unmanaged, INumberBase<T> =>
        new(T.Abs(value.X), T.Abs(value.Y), T.Abs(value.Z), T.Abs(value.W));

    /// <summary>The lesser of each pair of components.</summary>
    public static Vec2<T> Min<T>(Vec2<T> left, Vec2<T> right) where T : unmanaged, INumber<T> =>
        new(T.Min(left.X, right.X), T.Min(left.Y, right.Y));

    /// <inheritdoc cref="Min{T}(Vec2{T}, Vec2{T})"/>
    public static Vec3<T> Min<T>(Vec3<T> left, Vec3<T> right) where T : unmanaged, INumber<T> =>
        new(T.Min(left.X, right.X), T.Min(left.Y, right.Y), T.Min(left.Z, right.Z));

    /// <inheritdoc cref="Min{T}(Vec2{T}, Vec2{T})"/>
    public static Vec4<T> Min<T>(Vec4<T> left, Vec4<T> right) where T : unmanaged, INumber<T> =>
        new(T.Min(left.X, right.X), T.Min(left.Y, right.Y), T.Min(left.Z, right.Z), T.Min(left.W, right.W));

    /// <summary>The greater of each pair of components.</summary>
    public static Vec2<T> Max<T>(Vec2<T> left, Vec2<T> right) where T : unmanaged, INumber<T> =>
        new(T.Max(left.X, right.X), T.Max(left.Y, right.Y));

    /// <inheritdoc cref="Max{T}(Vec2{T}, Vec2{T})"/>
    public static Vec3<T> Max<T>(Vec3<T> left, Vec3<T> right) where T : unmanaged, INumber<T> =>
        new(T.Max(left.X, right.X), T.Max(left.Y, right.Y), T.Max(left.Z, right.Z));

    /// <inheritdoc cref="Max{T}(Vec2{T}, Vec2{T})"/>
    public static Vec4<T> Max<T>(Vec4<T> left, Vec4<T> right) where T : unmanaged, INumber<T> =>
        new(T.Max(left.X, right.X), T.Max(left.Y, right.Y), T.Max(left.Z, right.Z), T.Max(left.W, right.W));

    /// <summary>Each component held between two bounds. Where they cross, the upper one wins.</summary>
    public static Vec2<T> Clamp<T>(Vec2<T> value, Vec2<T> min, Vec2<T> max) where T : unmanaged, INumber<T> => Min(Max(value, min), max);

    /// <inheritdoc cref="Clamp{T}(Vec2{T}, Vec2{T}, Vec2{T})"/>
    public static Vec3<T> Clamp<T>(Vec3<T> value, Vec3<T> min, Vec3<T> max) where T : unmanaged, INumber<T> => Min(Max(value, min), max);

    /// <inheritdoc cref="Clamp{T}(Vec2{T}, Vec2{T}, Vec2{T})"/>
    public static Vec4<T> Clamp<T>(Vec4<T> value, Vec4<T> min, Vec4<T> max) where T : unmanaged, INumber<T> => Min(Max(value, min), max);

    /// <summary>The point that is <paramref name="start"/> at amount 0 and <paramref name="end"/> at 1.</summary>
    public static Vec2<T> Lerp<T>(Vec2<T> start, Vec2<T> end, T amount) where T : unmanaged, IFloatingPoint<T> =>
        start * (T.One - amount) + end * amount;

    /// <inheritdoc cref="Lerp{T}(Vec2{T}, Vec2{T}, T)"/>
    public static Vec3<T> Lerp<T>(Vec3<T> start, Vec3<T> end, T amount) where T : unmanaged, IFloatingPoint<T> =>
        start * (T.One - amount) + end * amount;

    /// <inheritdoc cref="Lerp{T}(Vec2{T}, Vec2{T}, T)"/>
    public static Vec4<T> Lerp<T>(Vec4<T> start, Vec4<T> end, T amount) where T : unmanaged, IFloatingPoint<T> =>
        start * (T.One - amount) + end * amount;
}
