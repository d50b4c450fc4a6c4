using System.Numerics;
using KernelDsl.Embedding;

namespace KernelDsl.Library;

/// <summary>What the vectors and Quaternion share. Sums are taken in pairs, as the instructions that .NET uses take them.</summary>
[ShaderSubstitutes(typeof(Vector2), typeof(Vector3), typeof(Vector4), typeof(Quaternion))]
internal sealed class VectorArithmetic<T> : VectorParts<T>
    where T : unmanaged
{
    [StandsFor("get_Zero")]
    public static T Zero() => default;

    [StandsFor("op_Addition"), StandsFor("Add")]
    public static T Add(T left, T right) => Map(left, right, static (a, b) => a + b);

    [StandsFor("op_Subtraction"), StandsFor("Subtract")]
    public static T Subtract(T left, T right) => Map(left, right, static (a, b) => a - b);

    [StandsFor("op_UnaryNegation"), StandsFor("Negate")]
    public static T Negate(T value) => Map(value, static a => -a);

    [StandsFor("op_Multiply"), StandsFor("Multiply")]
    public static T Multiply(T left, float right) => Product(left, Repeat(right));

    [StandsFor("op_Multiply"), StandsFor("Multiply")]
    public static T Multiply(float left, T right) => Multiply(right, left);

    [StandsFor("op_Division"), StandsFor("Divide")]
    public static T Divide(T left, float right) => Map(left, Repeat(right), static (a, b) => a / b);

    [StandsFor("op_Equality"), StandsFor("EqualsAll")]
    public static bool Equal(T left, T right) => AllPass(left, right, static (a, b) => a == b);

    [StandsFor("op_Inequality")]
    public static bool NotEqual(T left, T right) => !Equal(left, right);

    public static float Dot(T left, T right) => Sum(Product(left, right));

    public static float Sum(T vector)
    {
        var (x, y, z, w) = Parts(vector);
        return Count == 2 ? x + y : Count == 3 ? (x + y) + z : (x + y) + (z + w);
    }

    public static float LengthSquared(T self) => Dot(self, self);

    public static float Length(T self) => Native.Sqrt(Dot(self, self));

    public static float DistanceSquared(T left, T right) => LengthSquared(Subtract(left, right));

    public static float Distance(T left, T right) => Length(Subtract(left, right));

    public static T Normalize(T value) => Divide(value, Length(value));

    [StandsFor("get_Item"), StandsFor("GetElement")]
    public static float GetElement(T self, int index)
    {
        RequireIndex(index);
        var (x, y, z, w) = Parts(self);
        return index == 0 ? x : index == 1 ? y : index == 2 ? z : w;
    }

    [StandsFor("set_Item")]
    public static void SetElement(ref T self, int index, float value) => self = WithElement(self, index, value);

    public static T WithElement(T self, int index, float value)
    {
        RequireIndex(index);
        var (x, y, z, w) = Parts(self);
        return Make(index == 0 ? value : x, index == 1 ? value : y, index == 2 ? value : z, index == 3 ? value : w);
    }

    [StandsFor("Equals")]
    public static bool Same(T self, T other) => AllPass(self, other, static (a, b) => a.Equals(b));

    internal static T Product(T left, T right) => Map(left, right, static (a, b) => a * b);

    private static void RequireIndex(int index)
    {
        if ((uint)index >= (uint)Count)
            throw new ArgumentOutOfRangeException(nameof(index), "The index is past the components of the vector.");
    }
}
