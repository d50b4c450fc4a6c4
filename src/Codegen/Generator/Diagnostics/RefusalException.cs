namespace KernelDsl.Codegen.Generator;

/// <summary>Abandons the statement that is being lowered. With no problem, the cause has been reported already, by us or by C#.</summary>
internal sealed class RefusalException(Problem? problem = null) : Exception
{
    public RefusalException(SyntaxNode at, DiagnosticDescriptor rule, string subject = "", string remedy = "")
        : this(Problem.At(at, rule, subject, remedy))
    {
    }

    public Problem? Problem => problem;

    /// <summary>The refusal of an operation that is not on the allow-list.</summary>
    public static RefusalException Of(IOperation operation)
    {
        var at = operation.Syntax;
        return operation switch
        {
            IInvalidOperation or { Type.TypeKind: TypeKind.Error } => new(),
            IThrowOperation or ITryOperation => new(at, Rules.Exceptions),
            IObjectCreationOperation or IArrayCreationOperation or IAnonymousObjectCreationOperation or ICollectionExpressionOperation =>
                new(at, Rules.Allocation, Names.Display(operation.Type)),
            IBranchOperation => Construct("goto", "Use a loop with break and continue, or return from a helper. Cases can share a local function."),
            ILockOperation => Construct("lock", "Use Atomic or Workgroup.Barrier."),
            IUsingOperation or IUsingDeclarationOperation => Construct("using", "Dispose of things on the host."),
            IAwaitOperation => Construct("await", "Wait on the host."),
            IReturnOperation => Construct("yield", "Write the values to a span or a buffer."),
            IRangeOperation => Construct("a Range value", "Write .. directly in the brackets."),
            ISpreadOperation => Construct("a spread", "Use stackalloc and CopyTo."),
            ITypeOfOperation => Construct("typeof here", "Only typeof(A) == typeof(B) and != are translated."),
            ILiteralOperation { Parent.Type.IsValueType: true } => Construct("null", "Use the value and a bool."),
            ICoalesceOperation or ICoalesceAssignmentOperation or IConditionalAccessOperation or ILiteralOperation =>
                Construct("null", "Test for null on the host, and capture a bool."),
            IAddressOfOperation or { Syntax: PrefixUnaryExpressionSyntax { OperatorToken.Text: "*" } } => Construct("pointers", "Use ref or a span."),
            _ => Construct($"this {Words(at.Kind())}", "Rewrite it in the C# that docs/language.md lists, or work it out on the host."),
        };

        RefusalException Construct(string what, string remedy) => new(at, Rules.Syntax, what, remedy);
    }

    /// <summary>The refusal of a host's array, list or the like.</summary>
    public static RefusalException OnHost(IOperation collection) => new(collection.Syntax, Rules.HostArray, collection.Syntax.ToString(), collection switch
    {
        IPropertyReferenceOperation { Property.Name: "Shape" } shape when shape.Property.ContainingType.IsBuffer() => "Use Size(axis).",
        _ when (TypeMapper.ElementType(collection.Type) ?? collection.Type.AllTypeArguments().LastOrDefault()) is { IsReferenceType: true } =>
            "Copy each element that the shader needs to a separate variable, and use those.",
        _ => "Copy it to the device with device.Upload(...) and use that buffer, "
            + "or make it a one-dimensional static readonly array if it is a constant table.",
    });

    private static string Words(SyntaxKind kind) =>
        string.Concat(kind.ToString().Select(letter => char.IsUpper(letter) ? " " + char.ToLowerInvariant(letter) : letter.ToString())).Trim();
}
