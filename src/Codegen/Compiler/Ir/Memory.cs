namespace KernelDsl.Codegen.Ir;

/// <summary>Something addressable. Identity is by reference, and names need not be unique.</summary>
internal abstract class Memory(string name)
{
    public string Name { get; } = name;
}

/// <summary>Device memory that each launch binds.</summary>
/// <param name="name">The name for generated source.</param>
/// <param name="binding">Its index in <see cref="Kernel.Buffers"/> and in the launch's list.</param>
/// <param name="elementSize">Bytes in one of the host's elements.</param>
/// <param name="length">The count of those elements, where the kernel knows it.</param>
internal sealed class BufferMemory(string name, int binding, int elementSize, Expression? length = null) : Memory(name)
{
    public int Binding { get; } = binding;

    public int ElementSize { get; } = elementSize;

    public Expression? Length { get; } = length;
}

/// <summary>An array of one number type that the kernel itself declares.</summary>
internal abstract class ArrayMemory(string name, ScalarType element, int length) : Memory(name)
{
    public ScalarType Element { get; } = element;

    public int Length { get; } = length;

    public long ByteCount => (long)Length * Element.Size();

    public Address At(Expression index, int stride = 1, int offset = 0) => new(this, Element.Storage(), index, stride, offset);
}

/// <summary>One array for each workgroup.</summary>
internal sealed class SharedMemory(string name, ScalarType element, int length) : ArrayMemory(name, element, length);

/// <summary>One array for each invocation.</summary>
internal sealed class PrivateMemory(string name, ScalarType element, int length) : ArrayMemory(name, element, length);

/// <summary>Read-only values that are part of the code.</summary>
internal sealed class TableMemory(string name, IReadOnlyList<Constant> values) : ArrayMemory(name, values[0].Type, values.Count)
{
    public IReadOnlyList<Constant> Values { get; } = values;
}

/// <summary>
/// Element <c>Index * Stride + Offset</c> of the memory, seen as an array of <paramref name="Type"/>.
/// The index is a non-negative Int32; the product is not limited to 32 bits.
/// </summary>
internal sealed record Address(Memory Memory, StorageType Type, Expression Index, int Stride = 1, int Offset = 0)
{
    /// <summary>Whether a <see cref="CheckIndex"/> guards it, so that it may be wild in an invocation that goes on after a fault.</summary>
    public bool IsChecked { get; init; }

    public Address Plus(int elements) => this with { Offset = Offset + elements };
}
