namespace KernelDsl.Codegen.Generator;

/// <summary>Something assignable that has been found once, and can now be read and written.</summary>
internal sealed record Target(Func<PortableExpression> Read, Func<PortableExpression, PortableExpression> Write);

/// <summary>Lowers all that writes or binds by reference, and refuses it where the target is the host's.</summary>
internal readonly struct AssignmentLowering(FunctionScope scope)
{
    /// <summary>A value or a reference, as a parameter, local or result of this kind takes it.</summary>
    public PortableExpression Bind(IOperation value, RefKind kind) => kind switch
    {
        RefKind.None => scope.Lower(value),
        RefKind.Ref or RefKind.Out => new RefOf(WritablePlace(value)),
        _ => new RefOf(scope.Lower(value), IsReadOnly: true),
    };

    public PortableExpression WritablePlace(IOperation target, PortableExpression? lowered = null)
    {
        if (scope.Captures.PathOf(target) is not null && target is not IPropertyReferenceOperation { Property.ReturnsByRef: true })
            throw new RefusalException(target.Syntax, Rules.CaptureWrite, target.Syntax.ToString());
        var place = lowered ?? scope.Lower(target);
        if (scope.Types.Find(target.Type) is HandleType { Kind: not HandleKind.Span })
            throw new RefusalException(target.Syntax, Rules.Rebinding, target.Syntax.ToString());
        for (var part = target; part is not null; part = (part as IFieldReferenceOperation)?.Instance)
        {
            if (part is IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation { Instance.Type: IArrayTypeSymbol })
                throw new RefusalException(target.Syntax, Rules.CaptureWrite, target.Syntax.ToString());
        }

        return scope.Captures.Holds(place) ? throw new RefusalException(target.Syntax, Rules.CaptureWrite, target.Syntax.ToString()) : place;
    }

    public Target Prepare(IOperation target, List<PortableStatement> setUp)
    {
        if (target is IPropertyReferenceOperation { Property.RefKind: RefKind.None } property)
            return scope.Members.PrepareProperty(property, setUp);
        return PreparePlace(WritablePlace(target), target, setUp);
    }

    public Target PreparePlace(PortableExpression place, IOperation target, List<PortableStatement> setUp)
    {
        place = ((RefOf)scope.Keep(new RefOf(place), target.Type, target.Syntax, setUp)).Place;
        return new Target(() => place, value => new Assignment(place, value));
    }

    public PortableExpression Simple(ISimpleAssignmentOperation assignment)
    {
        if (assignment.IsRef)
            throw new RefusalException(assignment.Target.Syntax, Rules.Rebinding, assignment.Target.Syntax.ToString());
        if (assignment.Target is IDiscardOperation)
            return scope.Lower(assignment.Value);
        if (assignment.Target is not IPropertyReferenceOperation { Property.RefKind: RefKind.None })
            return new Assignment(WritablePlace(assignment.Target), scope.Lower(assignment.Value));
        var setUp = new List<PortableStatement>();
        return Build.After(setUp, Prepare(assignment.Target, setUp).Write(scope.Lower(assignment.Value)));
    }

    public PortableExpression Compound(ICompoundAssignmentOperation assignment)
    {
        var (at, line, type) = (assignment.Syntax, FunctionScope.Line(assignment.Syntax), assignment.Target.Type!);
        var operation = OperatorLowering.OperationOf(assignment.OperatorKind);
        if (assignment.OperatorMethod is { IsStatic: false } inPlace)
            return InPlace(inPlace, assignment.Target, assignment.Value, at);

        var setUp = new List<PortableStatement>();
        var target = Prepare(assignment.Target, setUp);
        var right = scope.Lower(assignment.Value);
        if (assignment.OperatorMethod is { } method)
        {
            var left = scope.Conversions.Convert(target.Read(), type, method.Parameters[0].Type, at);
            var result = scope.Operators.Method(method, assignment.ConstrainedToType, operation, [left, right], at);
            return Build.After(setUp, target.Write(scope.Conversions.Convert(result, method.ReturnType, type, at, assignment.IsChecked)));
        }

        // C# has converted the right operand to the type that the operator works in, unless that is a shift's count.
        scope.Operators.RequireNumber(assignment.Value, at);
        var working = !OperatorLowering.IsShift(operation) ? assignment.Value.Type!
            : assignment.InConversion.MethodSymbol?.ReturnType ?? type;
        if (OperatorLowering.IsShift(operation) && TypeMapper.PrimitiveOf(working) < Primitive.Int32)
            working = assignment.Value.Type!;
        var value = new Operate(operation, [scope.Conversions.Convert(target.Read(), type, working, at), right], line, assignment.IsChecked);
        return Build.After(setUp, target.Write(scope.Conversions.Convert(value, working, type, at, assignment.IsChecked)));
    }

    public PortableExpression Step(IIncrementOrDecrementOperation step, bool givesOld)
    {
        var (at, type, isUp) = (step.Syntax, step.Target.Type!, step.Kind == OperationKind.Increment);
        if (step.OperatorMethod is { IsStatic: false } inPlace)
            return InPlace(inPlace, step.Target, null, at);

        var setUp = new List<PortableStatement>();
        var target = Prepare(step.Target, setUp);
        var old = givesOld ? scope.Temporary(target.Read(), type, at, setUp) : target.Read();
        var stored = target.Write(step.OperatorMethod is { } method
            ? scope.Operators.Method(method, step.ConstrainedToType, isUp ? Operation.Increment : Operation.Decrement, [old], at)
            : new Operate(isUp ? Operation.Add : Operation.Subtract,
                [old, Build.Number(scope.Operators.RequireNumber(step.Target, at), 1)], FunctionScope.Line(at), step.IsChecked));
        if (givesOld)
            setUp.Evaluate(stored, FunctionScope.Line(at));
        return Build.After(setUp, givesOld ? old : stored);
    }

    /// <summary>An operator that a struct declares as an instance member, such as <c>+=</c>.</summary>
    private Sequence InPlace(IMethodSymbol method, IOperation target, IOperation? operand, SyntaxNode at)
    {
        var setUp = new List<PortableStatement>();
        var place = Prepare(target, setUp).Read();
        List<PortableExpression> operands = operand is null ? [] : [scope.Assignments.Bind(operand, method.Parameters[0].RefKind)];
        setUp.Evaluate(scope.Calls.Emit(method, [new RefOf(place), .. operands], at, target.Type), FunctionScope.Line(at));
        return new Sequence(setUp, place);
    }
}
