namespace KernelDsl.Codegen.Generator;

/// <summary>Lowers calls: evaluates their operands in C#'s order, and finds what shader code the method has.</summary>
internal readonly struct CallLowering(FunctionScope scope)
{
    public PortableExpression Invocation(IInvocationOperation call) =>
        new BuiltInCalls(scope).Lower(call) ?? Lower(call.TargetMethod, call.Instance, call.Arguments, call.Syntax, call.ConstrainedToType);

    public PortableExpression Lower(IMethodSymbol method, IOperation? instance,
        IReadOnlyList<IArgumentOperation> arguments, SyntaxNode at, ITypeSymbol? owner = null)
    {
        // Asked first, so that the error is about the method rather than about an argument that only it would take.
        RequireCode(method, at, owner ?? instance?.Type);
        var host = HostOf(method, instance, at);
        var setUp = new List<PortableStatement>();
        var operands = Operands(method, host is null && !method.IsNested() ? instance : null, arguments, setUp);
        var call = Emit(method, operands, at, owner ?? instance?.Type, host);
        if (call is IntrinsicCall intrinsic)
        {
            string[] texts = [.. arguments.Select(argument => argument.Value.ConstantValue.Value).OfType<string>()];
            call = intrinsic with { Texts = texts.Length == 0 && intrinsic.Name is Intrinsics.Shared or Intrinsics.StackAlloc && VariableNames.Of(at) is { } name ? [name] : texts };
            scope.Module.CallSyntax[call] = at;
        }

        return Build.After(setUp, call);
    }

    /// <summary>The host's object that a method is called on, if its receiver is not a shader's value.</summary>
    public HostPath? HostOf(IMethodSymbol method, IOperation? instance, SyntaxNode at)
    {
        if (method.IsNested())
            return scope.Request.Host;
        if (instance is null || method.ContainingType.IsExtension || !method.ContainingType.IsScriptClass && !scope.Captures.IsHostObject(instance))
            return null;
        if (method.IsOverridable() && instance is not { Type.IsSealed: true } && instance.Syntax is not BaseExpressionSyntax)
            throw new RefusalException(at, Rules.VirtualCall, Names.Display(method));
        return scope.Captures.OwnerOf(method, instance);
    }

    /// <summary>The receiver and then the arguments, in the order of the parameters.</summary>
    public List<PortableExpression> Operands(
        IMethodSymbol method, IOperation? instance, IReadOnlyList<IArgumentOperation> arguments, List<PortableStatement> setUp, bool keepAll = false)
    {
        keepAll |= arguments.Where((argument, i) => argument.Parameter?.Ordinal != i).Any();
        var operands = new SortedList<int, PortableExpression>();
        if (instance is not null)
        {
            var receiver = Receiver(method, instance);
            operands[-1] = keepAll ? scope.Keep(receiver, instance.Type, instance.Syntax, setUp) : receiver;
        }

        foreach (var argument in arguments.Where(argument => argument.Value.ConstantValue.Value is not string || method.IntrinsicName() is null))
        {
            var value = scope.Assignments.Bind(argument.Value, argument.Parameter!.RefKind);
            operands[argument.Parameter.Ordinal] = keepAll ? scope.Keep(value, argument.Parameter.Type, argument.Syntax, setUp) : value;
        }

        return [.. operands.Values];
    }

    /// <summary>Calls an operator or conversion, whose parameters may be <c>in</c>.</summary>
    public PortableExpression Apply(IMethodSymbol method, List<PortableExpression> values, SyntaxNode at, ITypeSymbol? owner = null) =>
        Emit(method, [.. values.Select((value, i) => method.Parameters[i].RefKind == RefKind.None ? value : new RefOf(value, IsReadOnly: true))], at, owner);

    /// <param name="method">What is called.</param>
    /// <param name="operands">As <see cref="Operands"/> gives them.</param>
    /// <param name="at">The call.</param>
    /// <param name="owner">The type that the member was looked up on, which matters if it is a type parameter.</param>
    /// <param name="host">The host's object that is the receiver.</param>
    public PortableExpression Emit(IMethodSymbol method, List<PortableExpression> operands, SyntaxNode at, ITypeSymbol? owner = null, HostPath? host = null)
    {
        int line = FunctionScope.Line(at);
        var export = RequireCode(method, at, owner);
        if (method.MethodKind == MethodKind.DelegateInvoke)
            return new Invoke(operands[0], [.. operands.Skip(1)], line);
        if (IsConstrained(method, owner))
        {
            TypeArguments(method.TypeArguments, at);
            scope.Module.InterfaceCalls.Add(method.OriginalDefinition);
            return new ConstrainedCall(
                scope.Types.Map(owner, at), Names.Member(method),
                    Names.ConstrainedSignature(method, owner!), scope.Types.Map(method.ReturnType, at), operands, line);
        }

        var typeArguments = TypeArguments(method.AllTypeArguments(), at);
        if (method.IntrinsicName() is { } name)
            return new IntrinsicCall(name, scope.Types.Map(method.ResultType(), at), typeArguments, operands, [], line);
        if (export is not null)
        {
            TypeArgumentCheck.RefuseTuples(method, at);
            return new ExternalCall(export.Assembly, export.Owner, export.Member, export.Signature, typeArguments, operands, line);
        }

        var function = Local(method, host, at);
        var call = new LocalCall(function.Function, typeArguments, [.. function.BoundArguments, .. operands], line);
        scope.Module.CallSyntax[call] = at;
        return call;
    }

    public PortableExpression FunctionValue(IDelegateCreationOperation creation)
    {
        var at = creation.Syntax;
        if (creation.Target is IAnonymousFunctionOperation lambda)
            return Local(lambda.Symbol, scope.Request.Host, at);
        if (creation.Target is not IMethodReferenceOperation { Method: var method, Instance: var instance } group)
            return scope.Lower(creation.Target);
        bool isLocal = RequireCode(method, at, null) is null && method.IntrinsicName() is null;
        var host = HostOf(method, instance, at);
        if (group.ConstrainedToType is not null || instance is not null && host is null && !method.IsNested() || method.MethodKind == MethodKind.DelegateInvoke)
            throw new RefusalException(at, Rules.Syntax, "this method as a value", "Write a lambda that calls it.");
        return isLocal ? Local(method, host, at)
            : new FunctionOf(scope.Module.Function(new FunctionRequest(method.OriginalDefinition, Forwards: true), [], at),
                TypeArguments(method.AllTypeArguments(), at), []);
    }

    private static bool IsConstrained(IMethodSymbol method, ITypeSymbol? owner) =>
        owner is ITypeParameterSymbol && method.ContainingType.TypeKind == TypeKind.Interface;

    /// <summary>Refuses a method that has no shader code, and gives its export if that is where the code is.</summary>
    private KnownExport? RequireCode(IMethodSymbol method, SyntaxNode at, ITypeSymbol? owner)
    {
        if (method.IsNested() || method.MethodKind == MethodKind.DelegateInvoke || method.IntrinsicName() is not null || IsConstrained(method, owner))
            return null;
        try
        {
            if (scope.Module.Front.Exports.Find(method) is { } export)
                return export;
        }
        catch (InvalidDataException unreadable)
        {
            throw new RefusalException(at, Rules.Call, Names.Display(method), unreadable.Message);
        }

        if (method.IsAbstract)
            throw new RefusalException(at, Rules.VirtualCall, Names.Display(method));
        if (scope.Source.Declares(method) || scope.Source.Declares(method.ContainingType))
            return null;
        if (method.ContainingType.IsValueType && scope.Types.Find(method.ContainingType) is null)
            throw scope.Types.Refuse(method.ContainingType, at);

        var assembly = method.ContainingAssembly;
        throw new RefusalException(at, Rules.Call, Names.Display(method),
            method.ContainingType.Is("System.Console") ? "Use Shader.Print."
            : assembly.IsKernelDsl() || assembly.Name.StartsWith("System.", StringComparison.Ordinal)
                ? "It runs only on the host. Call it before the launch and capture the result."
            : $"Mark it [ShaderFunction] in {assembly.Name}, or call it before the launch and capture the result.");
    }

    private List<PortableType> TypeArguments(IEnumerable<ITypeSymbol> arguments, SyntaxNode at)
    {
        var types = new List<PortableType>();
        foreach (var argument in arguments)
        {
            // The host's class may have type parameters that stand for objects. They do no harm while they are only passed on.
            types.Add(argument is ITypeParameterSymbol parameter ? new TypeParameter(parameter.Index()) : scope.Types.Map(argument, at));
            NoteStructs(argument);
        }

        return types;
    }

    private void NoteStructs(ITypeSymbol type)
    {
        foreach (var argument in type.AllTypeArguments())
            NoteStructs(argument);
        if (type.OriginalDefinition is INamedTypeSymbol { TypeKind: TypeKind.Struct } definition && scope.Source.Declares(definition)
            && !scope.Module.TypeArguments.Exists(definition.Same))
        {
            scope.Module.TypeArguments.Add(definition);
        }
    }

    /// <summary>The module's function for a method in source, with the enclosing functions' variables that it uses.</summary>
    private FunctionOf Local(IMethodSymbol method, HostPath? host, SyntaxNode at)
    {
        var definition = SourceCode.DefinitionOf(method);
        var typeArguments = TypeArguments(method.AllTypeArguments(), at);
        int shared = typeArguments.Take(scope.Request.ShaderTypeParameters).TakeWhile((type, i) => type == new TypeParameter(i)).Count();
        var outer = definition.IsNested() ? scope.Captures.OuterVariablesOf(definition) : [];
        var locals = new List<LocalUse>();
        foreach (var variable in outer)
        {
            locals.Add(scope.Find(variable) ?? (variable is ILocalSymbol late && late.Syntax()!.SpanStart > at.SpanStart
                ? throw new RefusalException(at, Rules.Syntax, $"'{variable.Name}' before its declaration", "Declare it before this call.")
                : throw new RefusalException()));
        }

        int index = scope.Module.Function(new FunctionRequest(definition, host, shared), outer, at);
        var (module, callee) = (scope.Module, scope.Module[index]);
        new TypeArgumentCheck(scope).Run(method, definition, at);
        return new FunctionOf(index, typeArguments,
            [.. locals.Select((local, i) => callee.Locals[i].IsReference ? new RefOf(local, !module.Changes(callee, i)) : (PortableExpression)local)]);
    }

    private PortableExpression Receiver(IMethodSymbol method, IOperation instance)
    {
        if (method.ContainingType is { IsExtension: true, ExtensionParameter: { } parameter })
            return scope.Assignments.Bind(instance, parameter.RefKind);
        var value = scope.Lower(instance);
        if (!scope.Types.IsData(instance.Type) || method.IntrinsicName() is not null)
            return value;
        if (!MayChangeReceiver(method, instance))
            return new RefOf(value, IsReadOnly: true);
        if (Places.IsWritable(instance, scope.Method) && !(instance.Type is ITypeParameterSymbol && scope.Captures.Holds(value)))
            return new RefOf(scope.Assignments.WritablePlace(instance, value));
        var copy = new List<PortableStatement>();
        return new RefOf(new Sequence(copy, new RefOf(scope.Temporary(value, instance.Type, instance.Syntax, copy))));
    }

    private bool MayChangeReceiver(IMethodSymbol method, IOperation instance)
    {
        if (method.IsReadOnly || method.ContainingType.IsReadOnly && !method.IsInitOnly)
            return false;
        if (IsConstrained(method, instance.Type))
            return !Names.Full(method.ContainingType).StartsWith("System.", StringComparison.Ordinal);
        var export = RequireCode(method, instance.Syntax, null);
        var callee = export is null ? scope.Module[Local(method, null, instance.Parent!.Syntax).Function] : export.Function;
        return callee is null ? method.ReturnsVoid : callee.Locals[0].IsReference && scope.Module.Changes(callee, 0);
    }
}
