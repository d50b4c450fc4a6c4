namespace KernelDsl.Codegen.Generator;

/// <summary>Lowers for, while, do and foreach.</summary>
internal readonly struct LoopLowering(FunctionScope scope)
{
    public void Lower(ILoopOperation loop, List<PortableStatement> block)
    {
        var (exit, next, line) = (scope.Label(loop.ExitLabel), scope.Label(loop.ContinueLabel), FunctionScope.Line(loop.Syntax));
        switch (loop)
        {
            case IForLoopOperation counted:
                foreach (var start in counted.Before)
                    scope.Statements.Add(start, block);
                block.Add(new Repeat(Condition(counted.Condition), scope.Statements.Block(loop.Body),
                    scope.Statements.Block(counted.AtLoopBottom), false, exit, next, line));
                break;
            case IWhileLoopOperation plain:
                block.Add(new Repeat(Condition(plain.Condition), scope.Statements.Block(loop.Body), [], !plain.ConditionIsTop, exit, next, line));
                break;
            case IForEachLoopOperation { IsAsynchronous: false } each:
                ForEach(each, block);
                break;
            default:
                throw RefusalException.Of(loop);
        }
    }

    /// <summary>Runs some statements for each index below a length.</summary>
    public Repeat Count(LocalUse index, PortableExpression length, List<PortableStatement> body, int line, ILoopOperation? source = null) => new(
        Build.Binary(Operation.Less, index, length, line), body,
        [new Evaluation(new Assignment(index, Build.Binary(Operation.Add, index, Build.Int(1), line)), line)], false,
        source is null ? scope.NewLabel() : scope.Label(source.ExitLabel), source is null ? scope.NewLabel() : scope.Label(source.ContinueLabel), line);

    private PortableExpression? Condition(IOperation? condition) => condition is null or { ConstantValue.Value: true } ? null : scope.Lower(condition);

    private void ForEach(IForEachLoopOperation loop, List<PortableStatement> block)
    {
        var collection = loop.Collection is IConversionOperation { IsImplicit: true } conversion ? conversion.Operand : loop.Collection;
        var (at, line) = (collection.Syntax, FunctionScope.Line(loop.Syntax));
        var elementType = TypeMapper.ElementType(collection.Type) ?? throw (collection.Type?.TypeKind == TypeKind.Error
            ? new RefusalException()
            : new RefusalException(at, Rules.Syntax, $"foreach over '{Names.Display(collection.Type)}'",
                "Loop over a span, an inline array or a table, or use for."));
        var items = scope.Spans.Keep(collection, block);
        var index = scope.Temporary(Build.Int(0), TypeMapper.Int32, line, block);
        PortableExpression element = new ElementOf(items, [index], line);
        var body = new List<PortableStatement>();
        if (loop.LoopControlVariable is IVariableDeclaratorOperation { Symbol: var variable })
        {
            var value = variable.IsRef
                ? new RefOf(element, variable.RefKind != RefKind.Ref)
                : scope.Conversions.Convert(element, elementType, variable.Type, at);
            body.Add(new Declaration(scope.NewVariable(variable, variable.Type, variable.IsRef, at).Local, value, line));
        }
        else
        {
            var parts = scope.Source.Model(at.SyntaxTree).GetDeconstructionInfo((ForEachVariableStatementSyntax)loop.Syntax);
            scope.Tuples.Deconstruct(loop.LoopControlVariable, scope.Temporary(element, elementType, at, body), elementType, parts, body);
        }

        body.AddRange(scope.Statements.Block(loop.Body));
        block.Add(Count(index, SpanLowering.Length(items, collection.Type!, line), body, line, loop));
    }
}
