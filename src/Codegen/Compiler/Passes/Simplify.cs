using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>Propagates constants, drops the branches that they rule out, and unrolls the loops that <see cref="UnrollPolicy"/> picks.</summary>
internal sealed class Simplify(HashSet<Variable> mutable, UnrollPolicy policy) : LocalRewriter
{
    // What each variable has become: a copy of itself, since unrolling repeats declarations, or its value.
    private readonly Dictionary<Variable, Expression> replacements = [];

    // The mutable variables whose value at this point is a known constant.
    private readonly Dictionary<Variable, Constant> known = [];
    private readonly HashSet<Variable> mutableCopies = [];

    public static IReadOnlyList<Statement> Run(IReadOnlyList<Statement> body, UnrollPolicy policy) =>
        new Simplify(Walk.Assigned(body), policy).Rewrite(body);

    protected override void Emit(Statement statement)
    {
        if (EndsInJump(Code.Statements))
            return;
        switch (statement)
        {
            case Declare declare:
                Emit(declare);
                break;
            case Assign assign:
                var value = Rewrite(assign.Value);
                Code.Add(new Assign(Retarget(assign.Variable), value));
                Learn(assign.Variable, value);
                break;
            case If branch:
                Emit(branch);
                break;
            case Loop loop:
                Emit(loop);
                break;
            case Scope scope:
                EmitScope(scope.Label, scope.Body, () => Emit(scope.Body));
                break;
            default:
                foreach (var variable in Walk.Declared(statement))
                    known.Remove(variable);
                var rewritten = RewriteParts(statement);
                if (rewritten is not Check { Condition: Constant { IsTrue: true } })
                    Code.Add(rewritten);
                break;
        }
    }

    protected override Expression Rewrite(Expression expression)
    {
        if (expression is Variable variable)
            return known.TryGetValue(variable, out var value) ? value : replacements.GetValueOrDefault(variable, variable);
        var operands = Walk.Operands(expression);
        for (int i = 0; i < operands.Length; i++)
            operands[i] = Rewrite(operands[i]);
        return operands.Length == 0 && expression is not Call ? expression : Interpreter.Apply(expression, operands);
    }

    protected override Variable Redeclare(Variable variable)
    {
        var copy = variable with { };
        replacements[variable] = copy;
        if (mutable.Contains(variable))
            mutableCopies.Add(copy);
        return copy;
    }

    protected override Variable Retarget(Variable variable) => (Variable)replacements.GetValueOrDefault(variable, variable);

    private void Learn(Variable variable, Expression value)
    {
        if (value is Constant constant)
            known[variable] = constant;
        else
            known.Remove(variable);
    }

    private void Forget(HashSet<Variable> variables)
    {
        foreach (var variable in variables)
            known.Remove(variable);
    }

    private void Emit(Declare declare)
    {
        var (variable, value) = (declare.Variable, Rewrite(declare.Value));
        if (mutable.Contains(variable))
        {
            Learn(variable, value);
        }
        else if (value is Constant or Argument || (value is Builtin && variable.IsTemporary)
            || (value is Variable source && (variable.IsTemporary || !source.IsTemporary) && !mutableCopies.Contains(source) && !mutable.Contains(source)))
        {
            replacements[variable] = value;
            return;
        }

        Code.Add(new Declare(Redeclare(variable), value));
    }

    private void Emit(If branch)
    {
        var condition = Rewrite(branch.Condition);
        if (condition is Constant constant)
        {
            Emit(constant.IsTrue ? branch.Then : branch.Else);
            return;
        }

        var then = Tentatively(branch.Then, () => Rewrite(branch.Then), out var changed);
        var otherwise = Rewrite(branch.Else);
        Forget(changed);
        Forget(Walk.Assigned(branch.Else));
        AddBranch(condition, then, otherwise);
    }

    // Does something that may assign the block's variables, then goes back to what was known of them before.
    private T Tentatively<T>(IReadOnlyList<Statement> block, Func<T> action, out HashSet<Variable> changed)
    {
        changed = Walk.Assigned(block);
        var before = new Dictionary<Variable, Constant>();
        foreach (var variable in changed)
        {
            if (known.TryGetValue(variable, out var value))
                before[variable] = value;
        }

        var result = action();
        Forget(changed);
        foreach (var (variable, value) in before)
            known[variable] = value;
        return result;
    }

    private void Emit(Loop loop)
    {
        int trips = Tentatively([loop], () => CountTrips(loop), out var changed);
        if (trips == 0)
            return;
        if (trips > 0 && policy.Accepts(loop, trips))
        {
            object end = new();
            var iteration = LoopJumps.AsScope(loop.Body, end);
            EmitScope(end, [loop], () =>
            {
                for (int i = 0; i < trips; i++)
                {
                    Emit(iteration);
                    Emit(loop.Step);
                }
            });
            return;
        }

        Forget(changed);
        var condition = Rewrite(loop.Condition);
        var body = Rewrite(loop.Body);
        Forget(changed);
        Code.Add(loop with { Condition = condition, Body = body, Step = [.. loop.Step.Select(step => (Assign)RewriteParts(step))] });
    }

    // How often the condition holds, judging by the step alone, or -1.
    private int CountTrips(Loop loop)
    {
        if (Rewrite(loop.Condition) is Constant { IsTrue: false })
            return 0;
        if (loop.Step.Count == 0)
            return -1;

        var changedByBody = Walk.Assigned(loop.Body);
        for (int trips = 0; trips <= UnrollPolicy.MostTrips; trips++)
        {
            Forget(changedByBody);
            if (Rewrite(loop.Condition) is not Constant condition)
                return -1;
            if (!condition.IsTrue)
                return trips;
            foreach (var step in loop.Step)
                Learn(step.Variable, Rewrite(step.Value));
        }

        return -1;
    }

    private void EmitScope(object label, IReadOnlyList<Statement> source, Action emit)
    {
        var body = Code.Collect(emit);
        if (body is [.., Leave last] && last.Label == label)
            body.RemoveAt(body.Count - 1);
        if (Walk.Any(body, statement => statement is Leave leave && leave.Label == label))
        {
            Forget(Walk.Assigned(source));
            Code.Add(new Scope(label, body));
        }
        else
        {
            Code.Statements.AddRange(body);
        }
    }
}
