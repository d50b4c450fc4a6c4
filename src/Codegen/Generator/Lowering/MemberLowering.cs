namespace KernelDsl.Codegen.Generator;

/// <summary>Lowers fields, properties, indexers and the creation of structs.</summary>
internal readonly struct MemberLowering(FunctionScope scope)
{
    private const string Complex = "System.Numerics.Complex";

    public PortableExpression Field(IFieldReferenceOperation field) =>
        field.Instance is null || field.Field.ContainingType.IsScriptClass || IsOnHost(field.Field, field.Instance)
        ? scope.Captures.Read(field)
        : Build.Fields(scope.Lower(field.Instance), Names.FieldPath(field.Field));

    public PortableExpression Property(IPropertyReferenceOperation read)
    {
        var (property, instance) = (read.Property, read.Instance);
        if (scope.Spans.Property(read) is { } known)
            return known;
        var getter = property.GetMethod ?? throw new RefusalException();
        if (instance is not null && scope.Types.IsData(instance.Type) && FieldBehind(getter) is { } field)
            return new FieldOf(scope.Lower(instance), field);
        if (property.IsIndexer && instance is not null && IsOnHost(property, instance) && !scope.Source.Declares(property))
            throw RefusalException.OnHost(instance);

        var function = scope;
        PortableExpression Call() => function.Calls.Lower(getter, instance, read.Arguments, read.Syntax, read.ConstrainedToType);
        if (scope.Captures.PathOf(read) is null || property.RefKind != RefKind.None)
            return Call();

        // The getter runs in the shader if it can, since it may use the invocation's place or a buffer. Otherwise the host reads it.
        PortableExpression? call = null;
        if (!getter.IsAutomatic() && !scope.Module.HostOnlyProperties.Contains(property) && scope.Types.Find(read.Type) is not null
            && scope.Module.Attempt(() => call = Call(), problem =>
                problem?.Rule != Rules.CaptureWrite && problem?.Rule != Rules.Recursion && problem?.Rule != Rules.TooLarge))
        {
            return call ?? throw new RefusalException();
        }

        scope.Module.HostOnlyProperties.Add(property);
        return scope.Captures.Read(read);
    }

    public Target PrepareProperty(IPropertyReferenceOperation target, List<PortableStatement> setUp)
    {
        var (property, instance, at, function) = (target.Property, target.Instance, target.Syntax, scope);
        var setter = property.SetMethod;
        if (scope.Captures.PathOf(target) is not null && (setter is null || setter.IsAutomatic() || !scope.Source.Declares(setter))
            || property.ContainingType.Is("KernelDsl.Variable`1"))
        {
            throw new RefusalException(at, Rules.CaptureWrite, at.ToString());
        }

        // In a constructor, C# assigns to the field of a property that has no setter.
        if (instance is not null && (setter is null || setter.IsAutomatic() && property.GetMethod?.IsAutomatic() != false))
            return scope.Assignments.PreparePlace(new FieldOf(scope.Assignments.WritablePlace(instance), Names.BackingField(property)), target, setUp);
        if (setter is null)
            throw new RefusalException();
        if (property.IsIndexer && instance is not null && IsOnHost(property, instance) && !scope.Source.Declares(property))
            throw RefusalException.OnHost(instance);

        var host = scope.Calls.HostOf(setter, instance, at);
        var operands = scope.Calls.Operands(setter, host is null ? instance : null, target.Arguments, setUp, keepAll: true);
        var owner = target.ConstrainedToType ?? instance?.Type;
        return new Target(() => function.Calls.Emit(property.GetMethod!, operands, at, owner, host), value =>
        {
            var steps = new List<PortableStatement>();
            value = function.Keep(value, target.Type, at, steps);
            steps.Evaluate(function.Calls.Emit(setter, [.. operands, value], at, owner, host), FunctionScope.Line(at));
            return new Sequence(steps, value);
        });
    }

    public PortableExpression Create(IObjectCreationOperation creation)
    {
        if (creation.Type is not { IsValueType: true })
            throw RefusalException.Of(creation);
        var (type, constructor) = (scope.TypeOf(creation), creation.Constructor);
        var setUp = new List<PortableStatement>();
        var value = constructor is null or { IsImplicitlyDeclared: true, Parameters.IsEmpty: true } ? scope.Expressions.Default(creation)
            : creation.Type.Is(Complex) || creation.Type.IsTupleType
                ? new NewStruct((StructType)type, scope.Calls.Operands(constructor, null, creation.Arguments, setUp))
            : scope.Calls.Lower(constructor, null, creation.Arguments, creation.Syntax);
        return Initialize(Build.After(setUp, value), creation.Initializer, creation);
    }

    public PortableExpression Initialize(PortableExpression value, IObjectOrCollectionInitializerOperation? initializer, IOperation whole)
    {
        if (initializer is null)
            return value;
        var steps = new List<PortableStatement>();
        var result = scope.Temporary(value, whole.Type, whole.Syntax, steps);
        Apply(initializer, result, steps);
        return new Sequence(steps, result);
    }

    private static string? FieldBehind(IMethodSymbol getter) =>
        getter.IsAutomatic() ? Names.BackingField((IPropertySymbol)getter.AssociatedSymbol!)
        : !getter.ContainingType.Is(Complex) ? null
        : getter.Name switch { "get_Real" => "m_real", "get_Imaginary" => "m_imaginary", _ => null };

    private bool IsOnHost(ISymbol member, IOperation instance) => scope.Captures.IsHostObject(instance) && scope.Captures.OwnerOf(member, instance) is not null;

    private void Apply(IObjectOrCollectionInitializerOperation initializer, PortableExpression receiver, List<PortableStatement> steps)
    {
        var function = scope;
        foreach (var part in initializer.Initializers)
        {
            if (part is IMemberInitializerOperation nested)
                Apply(nested.Initializer, scope.WithReceiver(receiver, () => function.Assignments.Prepare(nested.InitializedMember, steps).Read()), steps);
            else
                steps.Evaluate(scope.WithReceiver(receiver, () => function.Lower(part)), FunctionScope.Line(part.Syntax));
        }
    }
}
