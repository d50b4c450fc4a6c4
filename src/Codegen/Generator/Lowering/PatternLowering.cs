namespace KernelDsl.Codegen.Generator;

/// <summary>Lowers a pattern to a condition on a value that has been kept.</summary>
internal readonly struct PatternLowering(FunctionScope scope)
{
    public PortableExpression Is(IOperation value, IPatternOperation pattern)
    {
        if (scope.Types.Find(value.Type) is HandleType
            && pattern.DescendantsAndSelf().OfType<IConstantPatternOperation>().Any(part => part.Value.ConstantValue.Value is null))
            throw new RefusalException(pattern.Syntax, Rules.Syntax, "null", "Test for null on the host, and capture a bool.");
        return TestOnce(pattern, scope.Lower(value));
    }

    public PortableExpression Test(IPatternOperation pattern, PortableExpression input)
    {
        int line = FunctionScope.Line(pattern.Syntax);
        if (pattern is not (IBinaryPatternOperation or INegatedPatternOperation) && !pattern.NarrowedType.Same(pattern.InputType))
        {
            // Only a type parameter can turn out to be another type.
            var narrowed = scope.Conversions.ComparableType(pattern.NarrowedType, pattern.Syntax);
            var isSame = Build.SameType(scope.Types.Map(pattern.InputType, pattern.Syntax), narrowed, line);
            return new Choice(isSame, TestNarrowed(pattern, new Cast(narrowed, input, line), line), Build.False);
        }

        return TestNarrowed(pattern, input, line);
    }

    public static PortableExpression Compare(Operation operation, PortableExpression input, ITypeSymbol type, IOperation constant)
    {
        int line = FunctionScope.Line(constant.Syntax);
        while (!constant.ConstantValue.HasValue && constant is IConversionOperation conversion)
            constant = conversion.Operand;
        if (TypeMapper.PrimitiveOf(type) is not { } kind || constant.ConstantValue.Value is not { } value)
            throw RefusalException.Of(constant);
        return value is float.NaN or double.NaN
            ? Build.Binary(Operation.NotEqual, input, input, line)
            : Build.Binary(operation, input, Build.Number(kind, value), line);
    }

    private PortableExpression TestOnce(IPatternOperation pattern, PortableExpression value)
    {
        var setUp = new List<PortableStatement>();
        return Build.After(setUp, Test(pattern, Places.IsFixed(value) ? value : scope.Keep(value, pattern.InputType, pattern.Syntax, setUp)));
    }

    private PortableExpression TestNarrowed(IPatternOperation pattern, PortableExpression input, int line) => pattern switch
    {
        IDiscardPatternOperation or ITypePatternOperation => Build.True,
        IConstantPatternOperation constant => Compare(Operation.Equal, input, pattern.NarrowedType, constant.Value),
        IRelationalPatternOperation relation => Compare(OperatorLowering.OperationOf(relation.OperatorKind), input, pattern.NarrowedType, relation.Value),
        INegatedPatternOperation negated => Build.Not(Test(negated.Pattern, input), line),
        IBinaryPatternOperation { OperatorKind: BinaryOperatorKind.Or } either =>
            Build.Binary(Operation.OrElse, Test(either.LeftPattern, input), Test(either.RightPattern, input), line),
        IBinaryPatternOperation both =>
            new Choice(Test(both.LeftPattern, input), Test(both.RightPattern, Narrow(input, both.LeftPattern, line)), Build.False) is var choice
            && both.LeftPattern.NarrowedType.Same(both.InputType) ? Build.All([choice.Condition, choice.WhenTrue], line) : choice,
        IDeclarationPatternOperation declaration => Name(declaration.DeclaredSymbol, input, pattern.Syntax),
        IRecursivePatternOperation recursive => Parts(recursive, input, line),
        IListPatternOperation list => Elements(list, input, line),
        _ => throw RefusalException.Of(pattern),
    };

    private PortableExpression Narrow(PortableExpression input, IPatternOperation by, int line) =>
        by.NarrowedType.Same(by.InputType) ? input : new Cast(scope.Types.Map(by.NarrowedType, by.Syntax), input, line);

    private PortableExpression Name(ISymbol? variable, PortableExpression input, SyntaxNode at) => variable switch
    {
        null => Build.True,
        ILocalSymbol local => new Sequence([new Evaluation(new Assignment(scope.Introduce(local, at), input), FunctionScope.Line(at))], Build.True),
        _ => throw new RefusalException(at, Rules.CaptureWrite, variable.Name),
    };

    private PortableExpression Elements(IListPatternOperation list, PortableExpression input, int line)
    {
        var (parts, type) = (list.Patterns, list.InputType);
        int slice = parts.TakeWhile(part => part is not ISlicePatternOperation).Count();
        var inner = (parts.ElementAtOrDefault(slice) as ISlicePatternOperation)?.Pattern;
        if (scope.Types.Find(type) is not HandleType || inner is not null && !type.IsSpan())
            throw new RefusalException(list.Syntax, Rules.Syntax, $"this list pattern on '{Names.Display(type)}'", "Test the length and the elements.");

        var length = SpanLowering.Length(input, type, line);
        List<PortableExpression> tests = [slice == parts.Length
            ? Build.Binary(Operation.Equal, length, Build.Int(parts.Length), line)
            : Build.Binary(Operation.GreaterOrEqual, length, Build.Int(parts.Length - 1), line)];
        for (int i = 0; i < parts.Length; i++)
        {
            if (i != slice)
                tests.Add(TestOnce(parts[i], new ElementOf(input, [i < slice ? Build.Int(i) : Less(parts.Length - i)], line)));
            else if (inner is not null)
                tests.Add(TestOnce(inner,
                    Build.Intrinsic(Intrinsics.Slice, scope.Types.Map(type, list.Syntax), line, input, Build.Int(i), Less(parts.Length - 1))));
        }

        return Build.All([.. tests, Name(list.DeclaredSymbol, input, list.Syntax)], line);

        Operate Less(int count) => Build.Binary(Operation.Subtract, length, Build.Int(count), line);
    }

    private PortableExpression Parts(IRecursivePatternOperation pattern, PortableExpression input, int line)
    {
        var setUp = new List<PortableStatement>();
        var tests = new List<PortableExpression>();
        if (pattern.DeconstructionSubpatterns.Length > 0)
        {
            var parts = scope.Tuples.PartsOf(input, pattern.NarrowedType, pattern.DeconstructSymbol as IMethodSymbol, pattern.Syntax, setUp);
            for (int i = 0; i < parts.Count; i++)
                tests.Add(Test(pattern.DeconstructionSubpatterns[i], parts[i].Value));
        }

        var function = scope;
        foreach (var property in pattern.PropertySubpatterns)
            tests.Add(TestOnce(property.Pattern, scope.WithReceiver(input, () => function.Lower(property.Member))));
        tests.Add(Name(pattern.DeclaredSymbol, input, pattern.Syntax));
        return Build.After(setUp, Build.All(tests, line));
    }
}
