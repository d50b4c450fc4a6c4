using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Simd;

/// <summary>Works out the alignment and range of variables that only a loop's step changes, which settles checks and patterns inside it.</summary>
internal sealed class Counters
{
    private readonly List<Counter> counters = [];
    private readonly Lanes lanes;
    private readonly Expressions expressions;
    private readonly List<Binding> changed;
    private readonly Loop loop;

    /// <summary>Made before the loop, while the variables hold their first values.</summary>
    public Counters(Lanes lanes, Expressions expressions, Loop loop, List<Binding> changed)
    {
        (this.lanes, this.expressions, this.loop, this.changed) = (lanes, expressions, loop, changed);
        var inBody = Walk.Assigned(loop.Body);
        foreach (var step in loop.Step)
        {
            if (step is { Variable.Type: ScalarType.Int32, Value: Binary { Operator: BinaryOperator.Add or BinaryOperator.Subtract } sum }
                && sum.Left == step.Variable && !inBody.Contains(step.Variable) && loop.Step.Count(other => other.Variable == step.Variable) == 1
                && changed.Find(binding => binding.Variable == step.Variable) is { Pattern: not null, Current.IsExact: true } binding
                && Invariant(sum.Right) is { } amount)
            {
                counters.Add(new Counter(binding, binding.Current.Base!, sum.Operator == BinaryOperator.Add
                    ? amount
                    : lanes.Ints.Subtract(lanes.Code.Int(0), amount)));
            }
        }
    }

    /// <summary>Called at the top of the loop, after the variables are reloaded.</summary>
    public void NoteAlignment()
    {
        foreach (var (binding, start, step) in counters)
        {
            if (binding.Current.Base is { } current)
                lanes.Ints.Bound(current, int.MinValue, int.MaxValue, Math.Min(start.Zeros, step.Zeros));
        }
    }

    /// <summary>Called once the condition has held for some lane, though not necessarily for the one with the least value.</summary>
    public void NoteRanges()
    {
        if (loop.Condition is not Binary { Left: Variable counted } test || Invariant(test.Right) is not { } limit)
            return;
        foreach (var (binding, start, step) in counters)
        {
            if (binding.Variable != counted || binding.Pattern is not { } pattern)
                continue;
            long min = start.Min, max = start.Max;
            if (step.Min >= 0 && test.Operator is BinaryOperator.Less or BinaryOperator.LessOrEqual)
                max = limit.Max - (test.Operator == BinaryOperator.Less ? 1L : 0);
            else if (step.Max <= 0 && test.Operator is BinaryOperator.Greater or BinaryOperator.GreaterOrEqual)
                min = limit.Min + (test.Operator == BinaryOperator.Greater ? 1L : 0) - pattern.Span;
            else
                continue;

            if (Math.Max(max, start.Max) + Math.Max(step.Max, 0) + pattern.Span > int.MaxValue && !(step.Max <= 1 && pattern.Span == 0 && max < int.MaxValue))
                continue;
            if (min + Math.Min(step.Min, 0) >= int.MinValue && min <= max)
                binding.Current = pattern.WithBase(lanes.Ints.Bound(lanes.Code.Get(binding.Cells![0]), min, max, Math.Min(start.Zeros, step.Zeros)));
        }
    }

    /// <summary>Called at the top of the body. Null for a loop that has others inside it.</summary>
    public InnerLoop? Describe()
    {
        if (Walk.Any(loop.Body, statement => statement is Loop))
            return null;
        var steps = new Dictionary<Node, Node>();
        Node? iteration = null;
        foreach (var (binding, start, step) in counters)
        {
            if (binding.Current.Base is not { } current)
                continue;
            steps[current] = step;
            iteration ??= step.Is(1) ? lanes.Ints.Subtract(current, start) : null;
        }

        return new InnerLoop(lanes, steps)
        {
            Iteration = iteration,
            HasFixedLength = loop.Condition is Binary { Right: Constant },
            WritesBuffers = Usage.WritesBuffers(loop.Body),
        };
    }

    private Node? Invariant(Expression expression) =>
        !Walk.Any(expression, node => node is Load || (node is Variable variable && changed.Exists(binding => binding.Variable == variable)))
        && expressions.Lower(expression) is { IsUniform: true } value ? value.Base : null;

    private sealed record Counter(Binding Binding, Node Start, Node Step);
}
