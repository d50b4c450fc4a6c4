using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Simd;

/// <summary>
/// A value in every lane. Where <see cref="Base"/> is set, lane <c>i</c> holds <c>Base + Offsets[i]</c>, so it can be worked on as one
/// scalar. With a <see cref="Condition"/> that is true only when the condition is, and the registers are the fallback.
/// </summary>
internal sealed class Value(ScalarType type)
{
    public ScalarType Type { get; } = type;

    public Node? Base { get; init; }

    /// <summary>Null if all lanes are equal. Only for bools and 32-bit integers. The least is 0.</summary>
    public int[]? Offsets { get; init; }

    /// <summary>The greatest offset.</summary>
    public int Span { get; init; }

    public Node? Condition { get; init; }

    /// <summary>In lane order. Read them through <see cref="Lanes.Registers"/>, which makes them from the base on demand.</summary>
    public Node[]? Registers { get; set; }

    public bool IsExact => Base is not null && Condition is null;

    public bool IsUniform => IsExact && Offsets is null;

    /// <summary>Whether every lane's value is known now.</summary>
    public bool IsKnown => IsExact && Base!.IsConstant;

    public static Value Uniform(ScalarType type, Node scalar) => new(type) { Base = scalar };

    public static Value Varying(ScalarType type, Node[] registers) => new(type) { Registers = registers };

    public int OffsetOf(int lane) => Offsets?[lane] ?? 0;

    public Constant KnownLane(int lane) => Constant.FromBits(Type, (ulong)(Base!.Number + OffsetOf(lane)));

    public bool HasOffsets(int[]? other) => Offsets is null || other is null ? Offsets == other : Offsets.AsSpan().SequenceEqual(other);

    public Value WithBase(Node scalar) => new(Type) { Base = scalar, Offsets = Offsets, Span = Span };
}
