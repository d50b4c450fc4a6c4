using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Linking;
using KernelDsl.Codegen.Portable;
using KernelDsl.Runtime;

namespace KernelDsl.Reductions;

/// <summary>The numbers inside a type, and how each is held while it is accumulated: Half as float, and bool as 0 or 1.</summary>
internal static class Numbers
{
    private static readonly PrimitiveType Single = new(Primitive.Single);

    public static bool IsNumber(PortableType type) => type is PrimitiveType or StructType { Name.FullName: "System.Half" };

    public static bool IsBool(PortableType type) => type is PrimitiveType { Kind: Primitive.Boolean };

    public static bool IsComplex(PortableType type) =>
        type is StructType { Name.FullName: "System.Numerics.Complex" or "KernelDsl.ComplexF" or "KernelDsl.ComplexH" };

    /// <summary>Whether every operation acts on each component by itself.</summary>
    public static bool IsVector(PortableType type) => type is StructType { Name.FullName: var name }
        && (name is "System.Numerics.Vector2" or "System.Numerics.Vector3" or "System.Numerics.Vector4"
            or "KernelDsl.Vec2`1" or "KernelDsl.Vec3`1" or "KernelDsl.Vec4`1" || name.StartsWith("System.ValueTuple`", StringComparison.Ordinal));

    /// <summary>Whether addition acts on each component by itself, though multiplication does not.</summary>
    public static bool IsLinear(PortableType type) => IsComplex(type) || type is StructType
    {
        Name.FullName: "System.Numerics.Quaternion" or "System.Numerics.Matrix4x4" or "System.Numerics.Matrix3x2" or "KernelDsl.Mat2" or "KernelDsl.Mat3",
    };

    /// <summary>One type for each leaf.</summary>
    public static PortableType[] In(PortableType type)
    {
        if (IsNumber(type))
            return [type];
        var numbers = new List<PortableType>();
        var composite = (StructType)type;
        for (int i = 0; i < Math.Max(composite.InlineLength, 1); i++)
        {
            foreach (var field in composite.Fields)
                numbers.AddRange(In(field.Type));
        }

        return [.. numbers];
    }

    public static ScalarType Slot(PortableType number) => number is PrimitiveType primitive ? primitive.Kind.Storage().Value() : ScalarType.Float32;

    public static Expression Widen(KernelContext context, PortableType number, Expression value) =>
        number is StructType ? context.Linker.Convert(Single, new DataValue(number, [value])).Scalars[0] : FromBool(value);

    /// <summary>A narrow integer is left wide, since its store wraps it.</summary>
    public static Expression Narrow(KernelContext context, PortableType number, Expression value) =>
        number is StructType ? context.Linker.Convert(number, DataValue.Of(value)).Scalars[0] : IsBool(number) ? value.NotEqualTo(0) : value;

    public static Expression FromBool(Expression value) => value.Type == ScalarType.Bool ? Ops.Select(value, 1, 0) : value;
}
