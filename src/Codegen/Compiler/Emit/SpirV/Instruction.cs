using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Emit.SpirV;

/// <summary>The name of a result. The default stands for none.</summary>
internal readonly record struct Id(uint Number)
{
    public bool Exists => Number != 0;
}

/// <summary>An id, a number, a word of the specification, a string or a literal. It keeps what the text form needs.</summary>
internal readonly struct Operand
{
    private Operand(uint word, object? meaning, bool isId = false) => (Word, Meaning, IsId) = (word, meaning, isId);

    public uint Word { get; }

    /// <summary>An enum's value, a <see cref="Keyword"/>'s spelling, a <see cref="string"/> or a <see cref="Constant"/>.</summary>
    public object? Meaning { get; }

    public bool IsId { get; }

    /// <summary>An empty mask of function, loop or selection controls.</summary>
    public static Operand None { get; } = Keyword("None", 0);

    public static implicit operator Operand(Id id) => new(id.Number, null, isId: true);
    public static implicit operator Operand(int number) => new((uint)number, null);
    public static implicit operator Operand(string text) => new(0, text);
    public static implicit operator Operand(Constant literal) => new(0, literal);
    public static implicit operator Operand(Capability value) => new((uint)value, value);
    public static implicit operator Operand(ExecutionMode value) => new((uint)value, value);
    public static implicit operator Operand(StorageClass value) => new((uint)value, value);
    public static implicit operator Operand(Decoration value) => new((uint)value, value);
    public static implicit operator Operand(BuiltInVariable value) => new((uint)value, value);
    public static implicit operator Operand(GroupOperation value) => new((uint)value, value);
    public static implicit operator Operand(Extended value) => new((uint)value, value);

    public static Operand Keyword(string spelling, uint word) => new(word, new Spelling(spelling));

    private sealed record Spelling(string Text)
    {
        public override string ToString() => Text;
    }
}

internal sealed record Instruction(Op Op, Id Type, Id Result, Operand[] Operands)
{
    public SourcePosition? Position { get; init; }

    /// <summary>A remark that the text form prints above it.</summary>
    public string? Comment { get; init; }
}
