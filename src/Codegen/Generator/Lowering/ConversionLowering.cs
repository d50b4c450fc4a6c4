namespace KernelDsl.Codegen.Generator;

/// <summary>Lowers conversions, and the questions about types that generic code asks.</summary>
internal readonly struct ConversionLowering(FunctionScope scope)
{
    public PortableExpression Lower(IConversionOperation conversion)
    {
        var (operand, at, line) = (conversion.Operand, conversion.Syntax, FunctionScope.Line(conversion.Syntax));
        var kind = conversion.GetConversion();
        if (!kind.Exists)
            throw new RefusalException();
        if (operand is IThrowOperation thrown)
            return new Sequence([scope.Statements.Fault(thrown, Build.False)], new DefaultOf(scope.TypeOf(conversion)));
        if (kind.IsDefaultLiteral)
            return scope.Expressions.Default(conversion);
        if (SpanLowering.IsStackAlloc(operand) && !operand.Type.IsSpan())
            return scope.Spans.StackAlloc(operand, conversion.Type);
        if (kind.IsInlineArray)
            return scope.Spans.Over(operand);
        if (conversion.Type.Is("System.ReadOnlySpan`1") && operand is IArrayCreationOperation { Initializer.ElementValues: var values }
            && values.All(value => value.ConstantValue.HasValue))
        {
            return scope.Spans.Collection(conversion.Type!, values, at);
        }

        if (kind.IsUnboxing && operand is IConversionOperation { Type.SpecialType: SpecialType.System_Object, Operand: var boxed }
            && scope.Types.IsData(boxed.Type))
        {
            // (T)(object)x is how generic code states that two types are the same.
            var same = Build.SameType(scope.TypeOf(boxed), scope.TypeOf(conversion), line);
            return new Sequence([Build.Require(same, "The value does not have the type that it is cast to.", line)],
                new Cast(scope.TypeOf(conversion), scope.Lower(boxed), line));
        }

        var lowered = scope.Lower(operand);
        return operand.Type is null ? lowered
            : conversion.OperatorMethod is { } method ? ThroughMethod(lowered, operand.Type, conversion.Type!, method, at, conversion.ConstrainedToType)
            : Convert(lowered, operand.Type, conversion.Type!, at, conversion.IsChecked);
    }

    /// <summary>Converts as a cast would, where C# gives no operation for it.</summary>
    public PortableExpression Convert(PortableExpression value, ITypeSymbol from, ITypeSymbol to, SyntaxNode at, bool isChecked = false)
    {
        var (source, target) = (scope.Types.Map(from, at), scope.Types.Map(to, at));
        if (from is IArrayTypeSymbol && to.Is("System.Span`1"))
            throw new RefusalException(at, Rules.CaptureWrite, at.ToString());
        if (source is PrimitiveType && target is PrimitiveType)
            return source == target ? value : new Cast(target, value, FunctionScope.Line(at), isChecked);
        var conversion = scope.Module.Front.Compilation.ClassifyCommonConversion(from, to);
        if (conversion.IsIdentity || source is HandleType && source == target)
            return value;
        if (conversion.MethodSymbol is { } method)
            return ThroughMethod(value, from, to, method, at, conversion.ConstrainedToType);
        if (from is not INamedTypeSymbol { IsTupleType: true } || to is not INamedTypeSymbol { IsTupleType: true } tuple)
            throw new RefusalException(at, Rules.Syntax,
                $"a conversion from '{Names.Display(from)}' to '{Names.Display(to)}'", "Keep the value in its own type.");

        var setUp = new List<PortableStatement>();
        var parts = scope.Tuples.PartsOf(scope.Keep(value, from, at, setUp), from, null, at, setUp);
        var converted = new List<PortableExpression>();
        for (int i = 0; i < parts.Count; i++)
            converted.Add(Convert(parts[i].Value, parts[i].Type, tuple.TupleElements[i].Type, at, isChecked));
        return Build.After(setUp, TupleLowering.Create((StructType)target, converted));
    }

    /// <summary>A type for <see cref="Intrinsics.SameType"/>, which cannot tell an enum or a char from the number that it is stored as.</summary>
    public PortableType ComparableType(ITypeSymbol type, SyntaxNode at)
    {
        if (TypeArgumentCheck.IsErased(type))
            throw new RefusalException(at, Rules.Syntax, $"a test for the type '{Names.Display(type)}'", "Test for its underlying integer type.");
        scope.Module.TypeTesters.Add(scope.Method);
        return scope.Types.Map(type, at);
    }

    public PortableExpression IsType(IIsTypeOperation test)
    {
        var setUp = new List<PortableStatement>();
        int line = FunctionScope.Line(test.Syntax);
        setUp.Evaluate(scope.Lower(test.ValueOperand), line);
        return Build.After(setUp, Build.SameType(ComparableType(test.ValueOperand.Type!, test.Syntax), ComparableType(test.TypeOperand, test.Syntax), line));
    }

    public PortableExpression SizeOf(ITypeSymbol symbol, SyntaxNode at)
    {
        var (type, line) = (scope.Types.Map(symbol, at), FunctionScope.Line(at));
        if (type is not TypeParameter)
        {
            return Build.Int(StructLayouts.CertainSize(symbol, type)
                ?? throw new RefusalException(at, Rules.Syntax, $"the size of '{Names.Display(symbol)}'",
                    "It depends on the host's padding. Capture it in a variable."));
        }

        var half = scope.Types.Map(scope.Module.Front.Compilation.GetTypeByMetadataName("System.Half"), at);
        PortableExpression size =
            new Sequence([Build.Require(Build.SameType(type, half, line), "A shader knows sizeof(T) only where T is a number.", line)], Build.Int(2));
        for (var kind = Primitive.Boolean; kind <= Primitive.Double; kind++)
            size = new Choice(Build.SameType(type, new PrimitiveType(kind), line), Build.Int(StructLayouts.SizeOf(kind)), size);
        return size;
    }

    private PortableExpression ThroughMethod(PortableExpression value, ITypeSymbol from,
        ITypeSymbol to, IMethodSymbol method, SyntaxNode at, ITypeSymbol? owner) =>
        method.ContainingType.IsSpan()
            ? Convert(value, from, to, at)
            : Convert(scope.Calls.Apply(method, [Convert(value, from, method.Parameters[0].Type, at)], at, owner), method.ReturnType, to, at);
}
