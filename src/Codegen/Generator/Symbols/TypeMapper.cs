namespace KernelDsl.Codegen.Generator;

/// <summary>Gives the portable form of C# types, or the reason that one has none.</summary>
internal sealed class TypeMapper
{
    public static readonly PrimitiveType Void = new(Primitive.Void), Boolean = new(Primitive.Boolean), Int32 = new(Primitive.Int32);

    // Reference assemblies hide these types' private fields.
    private static readonly Dictionary<string, StructField[]> HiddenFields = new()
    {
        ["System.Half"] = [new("_value", new PrimitiveType(Primitive.UInt16))],
        ["System.Numerics.Complex"] = [new("m_real", new PrimitiveType(Primitive.Double)), new("m_imaginary", new PrimitiveType(Primitive.Double))],
    };

    private readonly Dictionary<ITypeSymbol, (PortableType? Type, string Remedy)> known = new(SymbolEqualityComparer.Default);

    // Structs share their parts, so a few lines can declare one that would take for ever to walk.
    private readonly Dictionary<PortableType, long> partCounts = [];
    private int depth;

    public static Primitive? PrimitiveOf(ITypeSymbol? type) => ((type as INamedTypeSymbol)?.EnumUnderlyingType ?? type)?.SpecialType switch
    {
        SpecialType.System_Void => Primitive.Void,
        SpecialType.System_Boolean => Primitive.Boolean,
        SpecialType.System_SByte => Primitive.SByte,
        SpecialType.System_Byte => Primitive.Byte,
        SpecialType.System_Int16 => Primitive.Int16,
        SpecialType.System_UInt16 or SpecialType.System_Char => Primitive.UInt16,
        SpecialType.System_Int32 => Primitive.Int32,
        SpecialType.System_UInt32 => Primitive.UInt32,
        SpecialType.System_Int64 => Primitive.Int64,
        SpecialType.System_UInt64 => Primitive.UInt64,
        SpecialType.System_Single => Primitive.Single,
        SpecialType.System_Double => Primitive.Double,
        _ => null,
    };

    public PortableType? Find(ITypeSymbol? type) => type is null ? null : Look(type).Type;

    /// <summary>Whether the type is a number or a struct of them, rather than a handle or something that only the host has.</summary>
    public bool IsData(ITypeSymbol? type) => Find(type) is not (null or HandleType);

    public PortableType Map(ITypeSymbol? type, SyntaxNode at) => Find(type) ?? throw Refuse(type, at);

    public RefusalException Refuse(ITypeSymbol? type, SyntaxNode at) => type is null or { TypeKind: TypeKind.Error } || Look(type).Remedy is null
        ? new RefusalException()
        : new RefusalException(at, Rules.Type, Names.Display(type), Look(type).Remedy);

    /// <summary>The element of a buffer, span, table or inline array.</summary>
    public static ITypeSymbol? ElementType(ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol array => array.ElementType,
        INamedTypeSymbol named when named.IsSpan() || named.IsBuffer() => named.TypeArguments[0],
        INamedTypeSymbol named when InlineLength(named) > 0 => named.InstanceFields().First().Type,
        _ => null,
    };

    public static int InlineLength(ITypeSymbol type) => type.Mark(SymbolFacts.CompilerServices + "InlineArrayAttribute") as int? ?? 0;

    /// <summary>The fields that a struct really has. A tuple's symbol also lists its elements' other names.</summary>
    public static IEnumerable<(string Name, ITypeSymbol Type)> FieldsOf(INamedTypeSymbol type) => type.IsTupleType
        ? type.TypeArguments.Select((element, i) => (i < 7 ? Names.TuplePath(i).Single() : "Rest", element))
        : type.InstanceFields().Select(field => (field.MetadataName, field.Type));

    private (PortableType? Type, string Remedy) Look(ITypeSymbol type)
    {
        if (known.TryGetValue(type, out var result))
            return result;
        if (depth >= StoredFormat.MaxTypeDepth)
            return (null, "Its fields nest too deeply. Flatten it.");

        // A struct that contains itself is C#'s error, but must not be followed for ever.
        known[type] = (null, "It contains itself.");
        depth++;
        result = Translate(type);
        depth--;
        return known[type] = result;
    }

    private (PortableType?, string) Translate(ITypeSymbol type) => type switch
    {
        _ when PrimitiveOf(type) is { } kind => (new PrimitiveType(kind), ""),
        ITypeParameterSymbol { IsReferenceType: false } parameter => (new TypeParameter(parameter.Index()), ""),
        IArrayTypeSymbol { IsSZArray: true } array => Handle(HandleKind.Span, array.ElementType),
        IPointerTypeSymbol or IFunctionPointerTypeSymbol => (null, "Use ref or a span, and an [InlineArray] struct for a fixed buffer."),
        { SpecialType: SpecialType.System_IntPtr or SpecialType.System_UIntPtr } => (null, "Its size depends on the host. Use int or long."),
        { SpecialType: SpecialType.System_Decimal } => (null, "Use double, or a scaled long."),
        { SpecialType: SpecialType.System_String } => (null, "Text can only be printed, with Shader.Print. Use an enum or a number."),
        { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } => (null, "Use the value and a bool."),
        INamedTypeSymbol span when span.IsSpan() => Handle(HandleKind.Span, span.TypeArguments[0]),
        INamedTypeSymbol buffer when buffer.IsBuffer() => Handle(HandleKind.Buffer, buffer.TypeArguments[0]),
        INamedTypeSymbol image when image.IsImage() => Handle(HandleKind.Image, image.TypeArguments[0]),
        INamedTypeSymbol variable when variable.Is("KernelDsl.Variable`1") => Handle(HandleKind.Variable, variable.TypeArguments[0]),
        INamedTypeSymbol { DelegateInvokeMethod: { } invoke } => Find(invoke.ReturnType) is { } result
            ? (new HandleType(HandleKind.Function, result), "")
            : (null, Look(invoke.ReturnType).Remedy),
        INamedTypeSymbol { TypeKind: TypeKind.Struct } composite => Struct(composite),
        _ => (null, "Objects live on the host. Use a struct, or capture the object and use its fields and properties one by one."),
    };

    private (PortableType?, string) Handle(HandleKind kind, ITypeSymbol element) => IsData(element)
        ? (new HandleType(kind, Find(element)!), "")
        : (null, $"Its elements, of type '{Names.Display(element)}', must be numbers or structs of numbers. {Look(element).Remedy}".TrimEnd());

    private (PortableType?, string) Struct(INamedTypeSymbol type)
    {
        if (HiddenFields.TryGetValue(Names.Full(type), out var hidden))
            return (new StructType(Names.Of(type), [], hidden), "");
        var fields = new List<StructField>();
        foreach (var (name, fieldType) in FieldsOf(type))
        {
            if (name is "_dummy" or "_dummyPrimitive")
                return (null, "Its fields are private to .NET. Use numbers or a struct of your own.");
            if (!IsData(fieldType))
            {
                return (null, $"Its field '{name}' has the type '{Names.Display(fieldType)}', and a struct in a shader holds only numbers and "
                    + $"other such structs. {(Look(fieldType).Remedy is { Length: > 0 } remedy ? remedy : "Pass that field separately.")}");
            }

            fields.Add(new StructField(name, Find(fieldType)!));
        }

        long parts = (1 + fields.Sum(field => PartsOf(field.Type))) * Math.Max(InlineLength(type), 1);
        if (parts > StoredFormat.MaxTypeParts / 2)
            return (null, "It has too many numbers in it. Keep that much data in a buffer.");

        var arguments = type.AllTypeArguments();
        if (type.InstanceFields().Any(field => field.RefKind != RefKind.None))
            return (null, "A struct in a shader cannot hold a reference. Pass the reference separately.");
        if (!arguments.All(IsData))
            return (null, "Its type arguments must be numbers or structs of numbers.");
        if (StructLayouts.IsUnion(type, fields))
            return (null, "Its fields overlap. Keep one of them, and convert with BitConverter or Unsafe.BitCast.");
        var result = new StructType(Names.Of(type), [.. arguments.Select(argument => Find(argument)!)], fields, InlineLength(type));
        partCounts[result] = parts;
        return (result, "");

        long PartsOf(PortableType part) => partCounts.TryGetValue(part, out long count) ? count : 1;
    }
}
