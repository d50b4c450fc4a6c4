namespace KernelDsl.Codegen.Portable;

internal enum Primitive : byte { Void, Boolean, SByte, Byte, Int16, UInt16, Int32, UInt32, Int64, UInt64, Single, Double }

/// <summary>What a run-time object is to a shader.</summary>
internal enum HandleKind : byte { Buffer, Span, Function, Variable, Image }

internal abstract record PortableType;

internal sealed record PrimitiveType(Primitive Kind) : PortableType;

internal sealed record TypeParameter(int Index) : PortableType;

/// <summary>The metadata name of a type's definition, as in <c>System.ValueTuple`2</c> or <c>Outer+Inner</c>, and its assembly's simple name.</summary>
internal sealed record TypeName(string FullName, string Assembly);

internal sealed record StructField(string Name, PortableType Type);

/// <summary>
/// A struct or tuple, with its type arguments already put into its fields. An inline array has one field,
/// repeated <paramref name="InlineLength"/> times; for other structs that is 0.
/// </summary>
internal sealed record StructType(
    TypeName Name, IReadOnlyList<PortableType> TypeArguments, IReadOnlyList<StructField> Fields, int InlineLength = 0) : PortableType
{
    /// <summary>The assembly is left out, since a type has one name in its reference assembly and another when it runs.</summary>
    public bool Equals(StructType? other) =>
        other is not null && Name.FullName == other.Name.FullName && TypeArguments.SequenceEqual(other.TypeArguments);

    public override int GetHashCode() => Name.FullName.GetHashCode();
}

/// <summary>A buffer, span, delegate or the like. A delegate's <paramref name="Element"/> is its result type.</summary>
internal sealed record HandleType(HandleKind Kind, PortableType Element) : PortableType;
