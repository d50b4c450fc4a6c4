namespace KernelDsl.Codegen.Generator;

/// <summary>The source of a compilation, and of the submissions before it if it is a script.</summary>
internal sealed class SourceCode(Compilation compilation)
{
    /// <summary>How deep a function's syntax may nest. Deeper code is refused before it is bound, which could overflow the stack.</summary>
    public const int MaxDepth = 500;

    /// <summary>The same for the member that a shader is written in.</summary>
    public const int MaxHostDepth = 2000;

    private readonly Dictionary<SyntaxTree, SemanticModel?> models = [];
    private readonly Dictionary<SyntaxNode, bool> safeMembers = [];

    /// <summary>One model for each tree, so that a lambda or local is the same symbol however it is reached.</summary>
    public SemanticModel? Model(SyntaxTree tree)
    {
        if (!models.TryGetValue(tree, out var model))
        {
            var owner = compilation;
            while (owner is not null && !owner.ContainsSyntaxTree(tree))
                owner = owner.ScriptCompilationInfo?.PreviousScriptCompilation;
            models[tree] = model = owner?.GetSemanticModel(tree);
        }

        return model;
    }

    /// <summary>An editor gives other projects' symbols their syntax too, but a build does not, so that must not count. Nor does a tuple's.</summary>
    public bool Declares(ISymbol symbol) =>
        symbol is not ITypeSymbol { IsTupleType: true } && symbol.Locations.Any(location => location.SourceTree is { } tree && Model(tree) is not null);

    public IOperation? OperationOf(SyntaxNode node)
    {
        CheckDepth(node);
        return Model(node.SyntaxTree)?.GetOperation(node);
    }

    /// <summary>The method whose parameters and type parameters the body uses.</summary>
    public static IMethodSymbol DefinitionOf(IMethodSymbol method)
    {
        method = (method.ReducedFrom ?? method).OriginalDefinition;
        if (method is { IsImplicitlyDeclared: true, ContainingType.IsStatic: true })
        {
            // This is how a member of an extension block looks when it is called as a static method.
            var members = method.ContainingType.GetTypeMembers().Where(type => type.IsExtension).SelectMany(type => type.GetMembers());
            string signature = Names.Signature(method, method.Name);
            return members.OfType<IMethodSymbol>().FirstOrDefault(member => member.Name == method.Name && Names.Signature(member, member.Name) == signature)
                ?? method;
        }

        return method.PartialImplementationPart ?? method;
    }

    public IBlockOperation? BodyOf(IMethodSymbol definition) =>
        (definition.Syntax() is { } syntax and not (TypeDeclarationSyntax or ParameterSyntax) ? OperationOf(syntax) : null) switch
        {
            IMethodBodyBaseOperation method => method.BlockBody ?? method.ExpressionBody,
            ILocalFunctionOperation function => function.Body,
            IAnonymousFunctionOperation lambda => lambda.Body,
            var other => other as IBlockOperation,
        };

    /// <summary>The path is mapped as CallerFilePath is, so that a build with PathMap does not depend on where it ran.</summary>
    public SourcePosition PositionOf(SyntaxNode node)
    {
        var mapped = node.SyntaxTree.GetMappedLineSpan(node.Span);
        string? path = compilation.Options.SourceReferenceResolver?.NormalizePath(mapped.Path, mapped.HasMappedPath ? node.SyntaxTree.FilePath : null);
        return new SourcePosition(path ?? mapped.Path, mapped.StartLinePosition.Line + 1);
    }

    /// <summary>
    /// Whether Roslyn can safely give the operation for a node, which it builds for the whole member around it by recursion.
    /// It loops over chains of binary operators and of else-ifs, so host code may have those at any length.
    /// </summary>
    public bool IsSafeToBind(SyntaxNode node)
    {
        var member = node.Ancestors().FirstOrDefault(outer => outer is MemberDeclarationSyntax and not GlobalStatementSyntax) ?? node.SyntaxTree.GetRoot();
        if (!safeMembers.TryGetValue(member, out bool isSafe))
            safeMembers[member] = isSafe = !IsDeeperThan(member, MaxHostDepth, IsLinkOfChain);
        return isSafe;

        static bool IsLinkOfChain(SyntaxNode part) =>
            part is BinaryExpressionSyntax { Left: BinaryExpressionSyntax } or ElseClauseSyntax or IfStatementSyntax { Parent: ElseClauseSyntax };
    }

    public static void CheckDepth(SyntaxNode root)
    {
        if (IsDeeperThan(root, MaxDepth, _ => false))
            throw new RefusalException(root, Rules.TooLarge, FormattableString.Invariant($"it nests more than {MaxDepth} deep"));
    }

    private static bool IsDeeperThan(SyntaxNode root, int limit, Func<SyntaxNode, bool> isFree)
    {
        var pending = new Stack<(SyntaxNode Node, int Depth)>([(root, 0)]);
        while (pending.Count > 0)
        {
            var (node, depth) = pending.Pop();
            if (depth > limit)
                return true;
            foreach (var child in node.ChildNodes())
                pending.Push((child, isFree(child) ? depth : depth + 1));
        }

        return false;
    }
}
