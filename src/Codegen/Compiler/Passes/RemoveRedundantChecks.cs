using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>Removes the checks that an earlier check, an enclosing condition or the ranges of the values already settle.</summary>
internal sealed class RemoveRedundantChecks(Kernel kernel) : LocalRewriter
{
    private readonly HashSet<Variable> mutable = Walk.Assigned(kernel.Body);
    private readonly Dictionary<Variable, Interval> ranges = [];

    // Conditions that hold here. An index check that passed is kept as `index < length` on unsigned values.
    private readonly HashSet<Expression> facts = [];
    private readonly Dictionary<Variable, List<Expression>> factsAbout = [];
    private readonly List<Expression> added = [];

    public static Kernel Run(Kernel kernel) => new RemoveRedundantChecks(kernel).Apply(kernel);

    protected override void Emit(Statement statement)
    {
        switch (statement)
        {
            case CheckIndex check when IsInRange(check.Index, check.Length) || !Learn(InRange(check.Index, check.Length)):
            case Check other when IsCertain(other.Condition) || !Learn(other.Condition):
                break;
            case Declare declare:
                if (!mutable.Contains(declare.Variable))
                    ranges[declare.Variable] = Range(declare.Value);
                base.Emit(statement);
                break;
            case Assign assign:
                base.Emit(statement);
                Forget(assign.Variable);
                break;
            case If branch:
                Code.Add(branch with { Condition = Rewrite(branch.Condition), Then = Given(branch.Condition, branch.Then), Else = Given(!branch.Condition, branch.Else) });
                break;
            case Loop loop:
                Emit(loop);
                break;
            default:
                base.Emit(statement);
                break;
        }
    }

    protected override Address Rewrite(Address address) =>
        base.Rewrite(address.IsChecked && address.Memory is ArrayMemory array && Range(address.Index) is { Least: >= 0 } range
            && (range.Greatest * address.Stride) + address.Offset < array.Length
            ? address with { IsChecked = false }
            : address);

    private static Binary InRange(Expression index, Expression length) =>
        new(BinaryOperator.Less, index.ConvertTo(ScalarType.UInt32), length.ConvertTo(ScalarType.UInt32));

    private Interval Range(Expression value) => Interval.Of(value, kernel.WorkgroupSize, variable => ranges.GetValueOrDefault(variable, Interval.Any));

    private bool IsInRange(Expression index, Expression length) =>
        Range(index) is { Least: >= 0 } range && (range.Greatest < Range(length).Least || facts.Contains(new Binary(BinaryOperator.Less, index, length)));

    private bool IsCertain(Expression condition) => condition switch
    {
        Binary { Operator: BinaryOperator.Or } either => IsCertain(either.Left) || IsCertain(either.Right),
        Binary { Operator: BinaryOperator.NotEqual, Left.Type: ScalarType.Int32, Right: Constant excluded } test =>
            Range(test.Left) is var range && (excluded.Integer < range.Least || excluded.Integer > range.Greatest),
        _ => false,
    };

    // False if the fact was known already.
    private bool Learn(Expression fact)
    {
        if (Walk.Any(fact, node => node is Load))
            return true;
        if (!facts.Add(fact))
            return false;
        added.Add(fact);
        Walk.Expressions(fact, node =>
        {
            if (node is Variable variable && mutable.Contains(variable))
                (factsAbout.TryGetValue(variable, out var list) ? list : factsAbout[variable] = []).Add(fact);
        });
        return true;
    }

    private void Forget(Variable variable)
    {
        if (factsAbout.Remove(variable, out var stale))
            facts.ExceptWith(stale);
    }

    private void Emit(Loop loop)
    {
        foreach (var variable in Walk.Assigned([loop]))
            Forget(variable);

        // A counter that only its step moves, upwards and without wrapping, stays between its start and its bound.
        Variable? counter = null;
        if (loop is { Condition: Binary { Operator: BinaryOperator.Less or BinaryOperator.LessOrEqual, Left: Variable tested } test, Step: [var step] }
            && step is { Value: Binary { Operator: BinaryOperator.Add } sum } && step.Variable == tested && sum.Left == tested
            && Code.Statements is [.., Declare start] && start.Variable == tested && !Walk.Assigned(loop.Body).Contains(tested))
        {
            long last = Range(test.Right).Greatest - (test.Operator == BinaryOperator.Less ? 1 : 0);
            if (Range(sum.Right) is { Least: >= 0 } stride && last + stride.Greatest <= int.MaxValue)
                ranges[counter = tested] = new Interval(Range(start.Value).Least, last);
        }

        Code.Add(loop with { Body = Given(loop.Condition, loop.Body) });
        if (counter is not null)
            ranges.Remove(counter);
    }

    private IReadOnlyList<Statement> Given(Expression condition, IReadOnlyList<Statement> block)
    {
        int outerFacts = added.Count;
        var outerRanges = new Dictionary<Variable, Interval>();
        Assume(condition, outerRanges);
        var rewritten = Rewrite(block);

        facts.ExceptWith(added.Skip(outerFacts));
        added.RemoveRange(outerFacts, added.Count - outerFacts);
        foreach (var (variable, range) in outerRanges)
            ranges[variable] = range;
        return rewritten;
    }

    private void Assume(Expression condition, Dictionary<Variable, Interval> outerRanges)
    {
        if (condition is not Binary test)
            return;
        if (test.Operator == BinaryOperator.And)
        {
            Assume(test.Left, outerRanges);
            Assume(test.Right, outerRanges);
            return;
        }

        Learn(test);
        if (test.Left is not Variable { Type: ScalarType.Int32 } variable || mutable.Contains(variable))
            return;
        Interval before = Range(variable), bound = Range(test.Right);
        outerRanges.TryAdd(variable, before);
        ranges[variable] = test.Operator switch
        {
            BinaryOperator.Less => before with { Greatest = Math.Min(before.Greatest, bound.Greatest - 1) },
            BinaryOperator.LessOrEqual => before with { Greatest = Math.Min(before.Greatest, bound.Greatest) },
            BinaryOperator.Greater => before with { Least = Math.Max(before.Least, bound.Least + 1) },
            BinaryOperator.GreaterOrEqual => before with { Least = Math.Max(before.Least, bound.Least) },
            _ => before,
        };
    }
}
