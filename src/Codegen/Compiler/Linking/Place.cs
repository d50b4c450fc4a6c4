using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Linking;

/// <summary>Where one primitive lives.</summary>
internal abstract record Cell(Primitive Kind);

/// <summary>Part of a value that has no home, and is only read.</summary>
internal sealed record ValueCell(Primitive Kind, Expression Value) : Cell(Kind);

internal sealed record VariableCell(Primitive Kind, Variable Variable) : Cell(Kind);

/// <summary>At byte <c>Index * Stride + Offset</c>. A buffer holds it as the host does; an array holds it widened to its own element.</summary>
internal sealed record MemoryCell(Primitive Kind, Memory Memory, Expression Index, int Stride, int Offset, bool IsChecked) : Cell(Kind)
{
    public StorageType Storage => Memory is ArrayMemory array ? array.Element.Storage() : Kind.Storage();

    /// <summary>False for the odd fields of a packed struct, which must be moved in smaller pieces.</summary>
    public bool IsAligned => (Stride | Offset) % Storage.Size() == 0;

    public Address Address => AddressAs(Storage);

    public Address AddressAs(StorageType unit) => new(Memory, unit, Index, Stride / unit.Size(), Offset / unit.Size()) { IsChecked = IsChecked };
}

/// <summary>What a reference refers to.</summary>
internal abstract record Place(PortableType Type) : LinkValue;

/// <summary>A number or struct, with a cell for each leaf.</summary>
internal sealed record CellPlace(PortableType Type, Cell[] Cells) : Place(Type);

/// <summary>A span variable that is reassigned. <paramref name="Which"/> picks among the memories that it has been given so far.</summary>
internal sealed record SpanPlace(PortableType Type, string Name, Variable Which, Variable Start, Variable Length) : Place(Type)
{
    public List<SpanSource> Sources { get; } = [];
}

/// <summary>One of several places, buffers, spans or functions, picked at run time by an Int32 that counts from 0.</summary>
internal sealed record ChosenValue(Expression Selector, LinkValue[] Options) : LinkValue;

/// <summary>The memory behind a span.</summary>
internal abstract record SpanSource;

/// <summary>Arrays of the kernel's own. The cells are those of element 0.</summary>
internal sealed record ArraySource(MemoryCell[] Cells) : SpanSource;

internal sealed record InlineArraySource(LinkValue Array) : SpanSource;

/// <summary>A span. Only an empty one may have no source.</summary>
internal sealed record SpanValue(string Name, PortableType Element, SpanSource? Source, Expression Start, Expression Length) : LinkValue;
