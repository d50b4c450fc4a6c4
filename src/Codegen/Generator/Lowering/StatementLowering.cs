using System.Runtime.CompilerServices;

namespace KernelDsl.Codegen.Generator;

/// <summary>Lowers statements. A refused one is reported and left out, so that one build shows the problems of the others too.</summary>
internal readonly struct StatementLowering(FunctionScope scope)
{
    public List<PortableStatement> Block(IOperation? statement) => Block(statement is null ? [] : new[] { statement });

    public List<PortableStatement> Block(IEnumerable<IOperation> statements)
    {
        var outer = scope.Prelude;
        var block = scope.Prelude = [];
        foreach (var statement in statements)
            Add(statement, block);
        scope.Prelude = outer;
        return block;
    }

    public void Add(IOperation statement, List<PortableStatement> block)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        try
        {
            Lower(statement, block);
        }
        catch (RefusalException refusal)
        {
            scope.Module.Report(refusal);
        }
    }

    /// <summary>Only KernelDsl's own stand-ins may throw. It becomes a fault with the exception's message.</summary>
    public Evaluation Fault(IThrowOperation thrown, PortableExpression unless)
    {
        if (scope.Module.Front.Compilation.AssemblyName is not ("KernelDsl.Dsl" or "KernelDsl.Fft" or "KernelDsl.Reduce"))
            throw RefusalException.Of(thrown);
        var creation = thrown.Descendants().OfType<IObjectCreationOperation>().FirstOrDefault();
        string? message = creation?.Arguments.FirstOrDefault(argument => argument.Parameter?.Name == "message")?.Value.ConstantValue.Value as string;
        return Build.Require(unless, message
            ?? $"{scope.Method.Name} would throw {creation?.Type?.Name ?? "an exception"}.", FunctionScope.Line(thrown.Syntax));
    }

    private void Lower(IOperation statement, List<PortableStatement> block)
    {
        int line = FunctionScope.Line(statement.Syntax);
        switch (statement)
        {
            case IEmptyOperation or ILocalFunctionOperation:
                break;
            case ILabeledOperation { Operation: var labelled }:
                // A label does no harm. Its goto is refused.
                block.AddRange(Block(labelled));
                break;
            case IBlockOperation inner:
                foreach (var part in inner.Operations)
                    Add(part, block);
                break;
            case IVariableDeclarationGroupOperation group:
                foreach (var declarator in group.Declarations.SelectMany(declaration =>
                    declaration.Declarators).Where(declarator => !declarator.Symbol.IsConst))
                    Declare(declarator, block);
                break;
            case IExpressionStatementOperation { Operation: var expression }:
                block.Evaluate(scope.Expressions.ForEffect(expression), line);
                break;
            case IConditionalOperation { WhenFalse: null, WhenTrue: IThrowOperation or IBlockOperation { Operations: [IThrowOperation] } } guard:
                block.Add(Fault(guard.WhenTrue.DescendantsAndSelf().OfType<IThrowOperation>().First(), Build.Not(scope.Lower(guard.Condition), line)));
                break;
            case IConditionalOperation { Condition.ConstantValue.Value: bool always } fixedBranch:
                block.AddRange(Block(always ? fixedBranch.WhenTrue : fixedBranch.WhenFalse));
                break;
            case IConditionalOperation branch:
                block.Add(new Branch(scope.Lower(branch.Condition), Block(branch.WhenTrue), Block(branch.WhenFalse), line));
                break;
            case ILoopOperation loop:
                scope.Loops.Lower(loop, block);
                break;
            case ISwitchOperation choice:
                scope.Switches.Statement(choice, block);
                break;
            case IBranchOperation { BranchKind: BranchKind.Break or BranchKind.Continue } jump:
                block.Add(new Jump(scope.Label(jump.Target), line));
                break;
            case IReturnOperation { Kind: OperationKind.Return } result:
                block.Add(new Result(Returned(result.ReturnedValue), line));
                break;
            case IThrowOperation thrown:
                block.Add(Fault(thrown, Build.False));
                block.Add(new Result(scope.Method.ReturnsVoid ? Returned(null) : new DefaultOf(scope.Types.Map(scope.Method.ReturnType, thrown.Syntax)), line));
                break;
            default:
                throw RefusalException.Of(statement);
        }
    }

    private PortableExpression? Returned(IOperation? value) =>
        value is null ? (scope.Method.MethodKind == MethodKind.Constructor ? scope.This : null) : scope.Assignments.Bind(value, scope.Method.RefKind);

    private void Declare(IVariableDeclaratorOperation declarator, List<PortableStatement> block)
    {
        var (variable, at, line) = (declarator.Symbol, declarator.Syntax, FunctionScope.Line(declarator.Syntax));
        var value = declarator.Initializer is { } initializer ? scope.Assignments.Bind(initializer.Value, variable.RefKind) : null;
        if (value is null && scope.Types.Map(variable.Type, at) is HandleType { Kind: not HandleKind.Span })
            throw new RefusalException(at, Rules.Rebinding, variable.Name);
        if (scope.Find(variable) is not { } early)
            block.Add(new Declaration(scope.NewVariable(variable, variable.Type, variable.IsRef, at).Local, value, line));
        else if (value is not null)
            block.Evaluate(new Assignment(early, value), line);
    }
}
