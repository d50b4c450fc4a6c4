namespace KernelDsl.Codegen.Generator;

/// <summary>Recognises the host's values, and turns them into the module's captures.</summary>
internal readonly struct CaptureLowering(FunctionScope scope)
{
    /// <summary>Whether this is a parameter of a primary constructor that the type's members use.</summary>
    public static bool IsKeptInField(IParameterSymbol parameter) =>
        parameter.ContainingSymbol is IMethodSymbol { MethodKind: MethodKind.Constructor } constructor
        && constructor.Syntax() is TypeDeclarationSyntax && constructor.ContainingType.HasField(Names.BackingField(parameter));

    /// <summary>How the host would reach the operation's value, or null if it cannot.</summary>
    public HostPath? PathOf(IOperation? operation) => operation switch
    {
        IParameterReferenceOperation { Parameter: var parameter } when IsKeptInField(parameter) =>
            scope.Request.Host?.Then(parameter, [Names.BackingField(parameter)]),
        IParameterReferenceOperation { Parameter: var parameter } => PathOfVariable(parameter),
        ILocalReferenceOperation { IsDeclaration: false, Local: var local } => PathOfVariable(local),
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => scope.Request.Host,
        IConversionOperation { Conversion: { IsImplicit: true, IsReference: true }, Type: { TypeKind: TypeKind.Class, SpecialType: SpecialType.None } } upcast
            when upcast.Operand.Type?.TypeKind == TypeKind.Class => PathOf(upcast.Operand),
        IPropertyReferenceOperation { Property.ContainingType.OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } => null,
        IPropertyReferenceOperation { Instance.Syntax: BaseExpressionSyntax, Property: var property } read when property.IsOverridable() =>
            property.GetMethod?.IsAutomatic() == true ? PathOf(read.Instance)?.Then(property, [Names.BackingField(property)]) : null,
        IFieldReferenceOperation field => OwnerOf(field.Field, field.Instance)?.Then(field.Field, Names.FieldPath(field.Field)),
        IPropertyReferenceOperation { Property: { IsIndexer: false, ContainingType.IsExtension: false } property, ConstrainedToType: null } read
            when property.GetMethod?.IntrinsicName() is null => OwnerOf(property, read.Instance)?.Then(property, [property.MetadataName]),
        _ => null,
    };

    /// <summary>The host's object, type or submission whose member this is.</summary>
    public HostPath? OwnerOf(ISymbol member, IOperation? instance) =>
        member.IsStatic ? new HostPath(CaptureRoot.Static, [], [], member.ContainingType)
        : member.ContainingType.IsScriptClass ? HostPath.This with { Owner = member.ContainingType }
        : instance is { Kind: OperationKind.None, IsImplicit: true } ? HostPath.This with { Steps = ["<host-object>"] }
        : PathOf(instance);

    /// <summary>Whether a shader has no value for the operation, so that its members can be reached only through the host.</summary>
    public bool IsHostObject(IOperation? operation) =>
        operation is not null
            && (scope.Types.Find(operation.Type) is null || operation.Type is IArrayTypeSymbol && PathOf(operation) is not null && !IsTable(operation));

    /// <summary>Whether a write to this place would change the host's value rather than a buffer's element.</summary>
    public bool Holds(PortableExpression place) =>
        Places.Root(place) is CaptureUse use && scope.Module.CaptureOf(use).Type is not HandleType { Kind: HandleKind.Buffer }
        || Places.Root(place) is IntrinsicCall { Name: Intrinsics.VariableValue };

    public CaptureUse Read(IOperation operation)
    {
        var at = operation.Syntax;
        var path = PathOf(operation) ?? throw scope.Types.Refuse((operation as IMemberReferenceOperation)?.Instance?.Type ?? operation.Type, at);
        if ((operation.Type is IArrayTypeSymbol || operation.Type.IsSpan()) && !IsTable(operation))
            throw RefusalException.OnHost(operation);
        return Read(path, operation.Type, at);
    }

    public CaptureUse Read(HostPath path, ITypeSymbol? valueType, SyntaxNode at)
    {
        var type = scope.Types.Map(valueType, at);
        var ownerArguments = new List<PortableType>();
        foreach (var argument in path.Root == CaptureRoot.Static ? path.Owner.AllTypeArguments() : [])
            ownerArguments.Add(argument is ITypeParameterSymbol parameter ? new TypeParameter(parameter.Index()) : scope.Types.Map(argument, at));
        if (path.Root == CaptureRoot.Static && path.Owner.AllTypeArguments().Find(TypeArgumentCheck.IsErased) is { } erased)
            throw new RefusalException(at, Rules.Syntax, $"a static of a type that is generic in '{Names.Display(erased)}'", "Copy it to a local on the host.");
        if (ownerArguments.Append(type).Max(TypeParametersIn) > scope.Request.ShaderTypeParameters)
            throw new RefusalException(at, Rules.GenericCapture, at.ToString());
        if (path.Root == CaptureRoot.Local)
            CheckVisible(path.Symbols[0], at);

        scope.Module.Roots.AddLayout(valueType);
        if (path.Root != CaptureRoot.Static && scope.Module.Site is { } site)
            scope.Module.Roots.AddClosuresOf(scope.Source.Model(site.SyntaxTree)!.GetEnclosingSymbol(site.SpanStart)?.ContainingType
                ?? scope.Method.ContainingType);
        foreach (var member in path.Symbols.Skip(path.Root == CaptureRoot.Local ? 1 : 0))
            scope.Module.Roots.AddMember(member);
        return scope.Module.Capture(path.Key, new Capture(path.Root, path.Steps, type, path.Owner is null ? null : Names.Of(path.Owner), ownerArguments));
    }

    /// <summary>The variables of enclosing shader functions that a lambda or local function uses, itself or through others.</summary>
    public List<ISymbol> OuterVariablesOf(IMethodSymbol function)
    {
        var outer = new List<ISymbol>();
        var functions = new List<IMethodSymbol> { function };
        for (int i = 0; i < functions.Count; i++)
        {
            foreach (var operation in scope.Source.BodyOf(functions[i])?.Descendants() ?? [])
            {
                var variable = (operation as ILocalReferenceOperation)?.Local ?? (ISymbol?)(operation as IParameterReferenceOperation)?.Parameter;
                var callee = ((operation as IInvocationOperation)?.TargetMethod ?? (operation as IMethodReferenceOperation)?.Method)?.OriginalDefinition;
                if (variable is not (null or ILocalSymbol { IsConst: true }) && scope.Owns(variable) && !outer.Exists(variable.Same))
                    outer.Add(variable);
                else if (callee is { MethodKind: MethodKind.LocalFunction } && !functions.Exists(callee.Same))
                    functions.Add(callee);
            }
        }

        return outer;
    }

    private static bool IsTable(IOperation operation) =>
        operation is IFieldReferenceOperation { Field: { IsStatic: true, IsReadOnly: true }, Type: IArrayTypeSymbol { IsSZArray: true } };

    private static int TypeParametersIn(PortableType type) => type switch
    {
        TypeParameter parameter => parameter.Index + 1,
        HandleType handle => TypeParametersIn(handle.Element),
        StructType composite => composite.TypeArguments.Select(TypeParametersIn).DefaultIfEmpty().Max(),
        _ => 0,
    };

    private HostPath? PathOfVariable(ISymbol variable) =>
        scope.Owns(variable) ? null : new HostPath(CaptureRoot.Local, [variable.Name], [variable]) { Type = variable.ValueType() };

    /// <summary>The variables of all the cases of a switch share one closure.</summary>
    private bool HasTwin(ISymbol variable)
    {
        var scopeNode = variable.Syntax()?.Ancestors().FirstOrDefault(node => node is StatementSyntax or SwitchExpressionSyntax);
        return scopeNode is SwitchStatementSyntax or SwitchExpressionSyntax && scope.Source.Model(scopeNode.SyntaxTree)!.AnalyzeDataFlow(scopeNode) is { } flow
            && flow.CapturedInside.Any(other => other.Name == variable.Name && !other.Same(variable));
    }

    /// <summary>The runtime finds a variable by its name, from the innermost closure outwards.</summary>
    private void CheckVisible(ISymbol variable, SyntaxNode at)
    {
        if (scope.Module.Site is not { } site)
            throw new RefusalException(at, Rules.Syntax, $"'{variable.Name}' here", "Pass it as an argument.");
        var visible = scope.Source.Model(site.SyntaxTree)!.LookupSymbols(site.Parent!.SpanStart, name: variable.Name);
        if (site is AnonymousFunctionExpressionSyntax
            && visible is [(ILocalSymbol or IParameterSymbol) and var other] && !other.Same(variable) || HasTwin(variable))
            throw new RefusalException(at, Rules.Shadowed, variable.Name);
    }
}
