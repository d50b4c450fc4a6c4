using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Linking;

/// <summary>What a portable expression is to the linker. Types here have no type parameters left.</summary>
internal abstract record LinkValue;

/// <summary>A number or struct as its scalars, in the order of <see cref="Leaves.Of"/>. Narrow integers are Int32 in their own range.</summary>
internal sealed record DataValue(PortableType Type, IReadOnlyList<Expression> Scalars) : LinkValue
{
    public static DataValue Void { get; } = new(new PrimitiveType(Primitive.Void), []);

    public static DataValue Of(Expression scalar) => new(Leaves.TypeOf(scalar.Type), [scalar]);
}

/// <summary>A <c>Buffer&lt;T&gt;</c>.</summary>
/// <param name="Layout">Its element.</param>
/// <param name="Memory">Its binding, whose <see cref="BufferMemory.Length"/> is set.</param>
/// <param name="Sizes">The size of each axis. The count is its rank, which is part of the code.</param>
internal sealed record BufferValue(HostLayout Layout, BufferMemory Memory, IReadOnlyList<Expression> Sizes) : LinkValue;

/// <summary>An image.</summary>
/// <param name="Type">Its kind and format.</param>
/// <param name="Texel">What a shader sees of a texel.</param>
/// <param name="Memory">Its binding, whose length is the count of texels.</param>
/// <param name="Sizes">The size of each axis, slowest first.</param>
/// <param name="IsBuffer">Whether it is a buffer even on a target that holds its type, as one that is too large must be.</param>
internal sealed record ImageValue(ImageType Type, PortableType Texel, BufferMemory Memory, IReadOnlyList<Expression> Sizes, bool IsBuffer) : LinkValue
{
    /// <summary>The size along x, y or z.</summary>
    public Expression Size(int axis) => Sizes[Sizes.Count - 1 - axis];
}

/// <summary>A <c>Variable&lt;T&gt;</c>. Its value is element 0 of a buffer, so that a recorded launch sees each new one.</summary>
internal sealed record HostVariableValue(HostLayout Layout, BufferMemory Memory) : LinkValue;

/// <summary>A function with all that it needs to be called.</summary>
/// <param name="Module">Where it is.</param>
/// <param name="Function">Its index there.</param>
/// <param name="TypeArguments">One for each type parameter.</param>
/// <param name="Captures">One for each of the module's captures.</param>
internal sealed record FunctionValue(PortableModule Module, int Function, IReadOnlyList<PortableType> TypeArguments, IReadOnlyList<LinkValue> Captures)
    : LinkValue
{
    /// <summary>Leading arguments that are already given.</summary>
    public IReadOnlyList<LinkValue> BoundArguments { get; init; } = [];

    /// <summary>Whether it is KernelDsl's own, so that its faults are reported at the user's call.</summary>
    public bool IsBuiltIn { get; init; }

    public PortableFunction Definition => Module.Functions[Function];

    public PortableType ParameterType(int index) => Leaves.Substitute(Definition.Locals[BoundArguments.Count + index].Type, TypeArguments);
}

/// <summary>A capture that cannot be used, such as a null buffer. It is an error only if live code reaches it.</summary>
internal sealed record MissingValue(Func<Exception> Error) : LinkValue;
