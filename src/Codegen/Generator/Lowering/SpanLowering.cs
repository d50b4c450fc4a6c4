namespace KernelDsl.Codegen.Generator;

/// <summary>Lowers what has elements: buffers, spans, tables and inline arrays.</summary>
internal readonly struct SpanLowering(FunctionScope scope)
{
    public static bool IsStackAlloc(IOperation operation) =>
        operation is { Kind: OperationKind.None, Syntax: StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax };

    public static PortableExpression Length(PortableExpression items, ITypeSymbol type, int line) =>
        TypeMapper.InlineLength(type) is > 0 and var length ? Build.Int(length) : Build.Intrinsic(Intrinsics.Length, TypeMapper.Int32, line, items);

    /// <summary>Evaluates a collection once. An inline array is not copied.</summary>
    public PortableExpression Keep(IOperation collection, List<PortableStatement> setUp)
    {
        var items = scope.Lower(collection);
        return scope.Types.IsData(collection.Type)
            ? ((RefOf)scope.Keep(Reference(items, collection), collection.Type, collection.Syntax, setUp)).Place
            : scope.Keep(items, collection.Type, collection.Syntax, setUp);
    }

    /// <summary>The span over an inline array.</summary>
    public PortableExpression Over(IOperation array)
    {
        var target = array.Parent?.Type.Is("System.Span`1") == true
            ? new RefOf(scope.Assignments.WritablePlace(array))
            : new RefOf(scope.Lower(array), IsReadOnly: true);
        return Over(target, array);
    }

    public PortableExpression? Property(IPropertyReferenceOperation read)
    {
        var (property, instance, line) = (read.Property, read.Instance, FunctionScope.Line(read.Syntax));
        if (instance is null)
            return property.ContainingType.IsSpan() ? Collection(property.ContainingType, [], read.Syntax) : null;
        if (property.ContainingType.IsExtension || scope.Captures.IsHostObject(instance)
            || !(instance.Type.IsSpan() || instance.Type.IsBuffer() || instance.Type is IArrayTypeSymbol))
            return null;
        if (property.IsIndexer && property.Parameters.All(parameter => parameter.Type.SpecialType == SpecialType.System_Int32))
        {
            var setUp = new List<PortableStatement>();
            var operands = scope.Calls.Operands(property.GetMethod!, instance, read.Arguments, setUp);
            var element = new ElementOf(operands[0], [.. operands.Skip(1)], line);
            return setUp.Count == 0 ? element : new Sequence(setUp, new RefOf(element, !property.ReturnsByRef));
        }

        return property.Name switch
        {
            "Length" => Length(scope.Lower(instance), instance.Type!, line),
            "IsEmpty" => Build.Binary(Operation.Equal, Length(scope.Lower(instance), instance.Type!, line), Build.Int(0), line),
            _ => null,
        };
    }

    /// <summary>An element by a number or an index from the end, or a part by a range.</summary>
    public PortableExpression Element(IOperation collection, IReadOnlyList<IOperation> indices, SyntaxNode at)
    {
        var (index, type, line) = (indices[0], collection.Type!, FunctionScope.Line(at));
        if (TypeMapper.PrimitiveOf(index.Type) is { } kind)
        {
            var (target, position) = (scope.Lower(collection), scope.Lower(index));
            return new ElementOf(target, [kind == Primitive.Int32 ? position : new Cast(TypeMapper.Int32, position, line, IsChecked: true)], line);
        }

        if (TypeMapper.ElementType(type) is null || index is IRangeOperation && (type.IsBuffer() || type is IArrayTypeSymbol))
            throw new RefusalException(index.Syntax, Rules.Syntax, $"this index on '{Names.Display(type)}'", "Index it with an int.");
        var setUp = new List<PortableStatement>();
        var items = Keep(collection, setUp);
        var length = Length(items, type, line);
        if (index is not IRangeOperation range)
        {
            var element = new ElementOf(items, [Position(index, length)], line);
            return setUp.Count == 0 ? element : new Sequence(setUp, Reference(element, index.Parent!));
        }

        var span = scope.Types.IsData(type) ? Over(Reference(items, collection), collection) : items;
        PortableExpression start = range.LeftOperand is null
            ? Build.Int(0)
            : scope.Temporary(Position(range.LeftOperand, length), TypeMapper.Int32, line, setUp);
        PortableExpression[] operands = range.RightOperand is null
            ? [span, start]
            : [span, start, Build.Binary(Operation.Subtract, Position(range.RightOperand, length), start, line)];
        return Build.After(setUp, Build.Intrinsic(Intrinsics.Slice, scope.TypeOf(index.Parent!), line, operands));
    }

    /// <summary>Roslyn has no operation for stackalloc. Its children are the length, then any elements.</summary>
    public PortableExpression StackAlloc(IOperation allocation, ITypeSymbol? type)
    {
        var at = allocation.Syntax;
        if (!type.IsSpan())
            throw new RefusalException(at, Rules.Syntax, "pointers", "Declare the variable as a Span<T>.");
        var initializer = (at as StackAllocArrayCreationExpressionSyntax)?.Initializer ?? (at as ImplicitStackAllocArrayCreationExpressionSyntax)?.Initializer;
        return initializer is null
            ? Allocate(type!, scope.Lower(allocation.ChildOperations.First()), at)
            : Collection(type!, [.. allocation.ChildOperations.Skip(allocation.ChildOperations.Count - initializer.Expressions.Count)], at);
    }

    public PortableExpression Collection(ITypeSymbol type, IReadOnlyList<IOperation> elements, SyntaxNode at)
    {
        if (elements.Count == 0)
            return new DefaultOf(scope.Types.Map(type, at));

        int line = FunctionScope.Line(at);
        var values = elements.Select(scope.Lower).ToList();
        if (type.Is("System.ReadOnlySpan`1") && values.TrueForAll(IsLiteral))
            return new ConstantTable(VariableNames.Of(at) ?? "table", ((HandleType)scope.Types.Map(type, at)).Element, values);
        var steps = new List<PortableStatement>();
        var span = scope.Temporary(Allocate(type, Build.Int(values.Count), at), type, at, steps);
        steps.AddRange(values.Select((value, i) => new Evaluation(new Assignment(new ElementOf(span, [Build.Int(i)], line), value), line)));
        return new Sequence(steps, span);
    }

    private static bool IsLiteral(PortableExpression value) => value is Literal || value is NewStruct composite && composite.Fields.All(IsLiteral);

    private RefOf Reference(PortableExpression place, IOperation source) => new(place, !Places.IsWritable(source, scope.Method) || scope.Captures.Holds(place));

    private IntrinsicCall Over(RefOf array, IOperation source) => Build.Intrinsic(
        Intrinsics.InlineSpan, new HandleType(HandleKind.Span, ((StructType)scope.TypeOf(source)).Fields[0].Type), FunctionScope.Line(source.Syntax), array);

    private IntrinsicCall Allocate(ITypeSymbol type, PortableExpression length, SyntaxNode at)
    {
        var span = (HandleType)scope.Types.Map(type, at);
        return new IntrinsicCall(Intrinsics.StackAlloc, span, [span.Element], [length], VariableNames.Of(at) is { } name ? [name] : [], FunctionScope.Line(at));
    }

    private PortableExpression Position(IOperation index, PortableExpression length) => index switch
    {
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } fromEnd =>
            Build.Binary(Operation.Subtract, length, scope.Lower(fromEnd.Operand), FunctionScope.Line(index.Syntax)),
        IConversionOperation { Operand.Type.SpecialType: SpecialType.System_Int32 } fromStart => scope.Lower(fromStart.Operand),
        IConversionOperation { OperatorMethod: null } same => Position(same.Operand, length),
        _ => throw new RefusalException(index.Syntax, Rules.Syntax, "an Index or Range value", "Write ^ or .. directly in the brackets."),
    };
}
