namespace KernelDsl.Codegen.Ir;

/// <summary>Runs a pure function on constants, so that a call of it can be folded.</summary>
internal sealed class Interpreter
{
    private readonly Dictionary<Variable, Constant> values = [];
    private int stepsLeft = 20_000;
    private Constant? result;

    private enum Flow { Next, Break, Continue, Return, Unknown }

    /// <summary>The result, or null if it takes too long or has no defined value.</summary>
    public static Constant? Run(Function function, IReadOnlyList<Expression> arguments) => new Interpreter().Invoke(function, arguments);

    /// <summary>Applies an expression's operation to other operands, folding it if they are constants.</summary>
    public static Expression Apply(Expression expression, Expression[] operands) => expression switch
    {
        Binary e => Ops.Binary(e.Operator, operands[0], operands[1]),
        Unary e => Ops.Unary(e.Operator, operands[0]),
        Select => Ops.Select(operands[0], operands[1], operands[2]),
        Conversion => Ops.Convert(expression.Type, operands[0]),
        Bitcast => Ops.Bitcast(expression.Type, operands[0]),
        MultiplyAdd when operands is [Constant a, Constant b, Constant c] => Constant.OfReal(a.Type, a.Type == ScalarType.Float32
            ? MathF.FusedMultiplyAdd((float)a.Real, (float)b.Real, (float)c.Real)
            : Math.FusedMultiplyAdd(a.Real, b.Real, c.Real)),
        MultiplyAdd => new MultiplyAdd(operands[0], operands[1], operands[2]),
        Load e => TableEntry(e.Address, operands[0]) ?? (Expression)new Load(e.Address with { Index = operands[0] }),
        Call e => (Array.TrueForAll(operands, operand => operand is Constant) ? Run(e.Function, operands) : null)
            ?? (Expression)new Call(e.Function, operands),
        _ => expression,
    };

    private static Constant? TableEntry(Address address, Expression index) =>
        address.Memory is TableMemory table && index is Constant known && (known.Integer * address.Stride) + address.Offset is var at
            && at >= 0 && at < table.Length
            ? table.Values[(int)at]
            : null;

    private Constant? Invoke(Function function, IReadOnlyList<Expression> arguments)
    {
        for (int i = 0; i < arguments.Count; i++)
            values[function.Parameters[i]] = (Constant)arguments[i];
        return Execute(function.Body) == Flow.Return ? result : null;
    }

    private Flow Execute(IReadOnlyList<Statement> block)
    {
        foreach (var statement in block)
        {
            var flow = Execute(statement);
            if (flow != Flow.Next)
                return flow;
        }

        return Flow.Next;
    }

    private Flow Execute(Statement statement) => statement switch
    {
        Declare s => Set(s.Variable, s.Value),
        Assign s => Set(s.Variable, s.Value),
        If s => Evaluate(s.Condition) is { } condition ? Execute(condition.IsTrue ? s.Then : s.Else) : Flow.Unknown,
        Loop s => Repeat(s),
        Break => Flow.Break,
        Continue => Flow.Continue,
        Return s => (result = Evaluate(s.Value!)) is null ? Flow.Unknown : Flow.Return,
        Comment => Flow.Next,
        _ => Flow.Unknown,
    };

    private Flow Repeat(Loop loop)
    {
        while (Evaluate(loop.Condition) is { } condition)
        {
            var flow = condition.IsTrue ? Execute(loop.Body) : Flow.Break;
            if (flow is Flow.Next or Flow.Continue)
                flow = Execute(loop.Step);
            if (flow != Flow.Next)
                return flow == Flow.Break ? Flow.Next : flow;
        }

        return Flow.Unknown;
    }

    private Flow Set(Variable variable, Expression value)
    {
        if (Evaluate(value) is not { } known)
            return Flow.Unknown;
        values[variable] = known;
        return Flow.Next;
    }

    private Constant? Evaluate(Expression expression)
    {
        if (--stepsLeft < 0)
            return null;
        if (expression is Variable variable)
            return values.GetValueOrDefault(variable);

        var operands = Walk.Operands(expression);
        for (int i = 0; i < operands.Length; i++)
        {
            if (Evaluate(operands[i]) is not { } operand)
                return null;
            operands[i] = operand;
        }

        return expression is Call call ? Invoke(call.Function, operands) : Apply(expression, operands) as Constant;
    }
}
