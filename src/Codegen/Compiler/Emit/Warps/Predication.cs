using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.Warps;

/// <summary>
/// Makes every lane of a warp reach each subgroup operation. Branches and jumps around one become flags: all lanes go through
/// both sides, stay in a loop until the last is done, and skip only the plain statements. Other code keeps its own control flow.
/// </summary>
internal sealed class Predication
{
    private readonly BlockBuilder code = new();
    private readonly List<Variable> runningLoops = [];
    private readonly Dictionary<Variable, Expression> participants;
    private readonly Variable alive;

    private Predication(Dictionary<Variable, Expression> participants)
    {
        this.participants = participants;
        alive = code.Declare("alive", true);
    }

    /// <param name="body">A kernel's statements.</param>
    /// <param name="participants">Receives, by the result of each operation, whether a lane would have reached it.</param>
    public static IReadOnlyList<Statement> Apply(IReadOnlyList<Statement> body, Dictionary<Variable, Expression> participants)
    {
        var uniformity = new Uniformity(body);
        if (!Walk.Any(body, statement => statement is SubgroupCall && uniformity.IsDivergent(statement)))
            return body;

        // Past the last operation, lanes may part for good.
        int end = body.Count;
        while (!Walk.Any([body[end - 1]], statement => statement is SubgroupCall))
            end--;
        var pass = new Predication(participants);
        pass.Flatten([.. body.Take(end)], pass.code.Declare("active", true));
        if (end < body.Count)
            pass.code.Add(new If(pass.alive, [.. body.Skip(end)], []));
        return pass.code.Statements;
    }

    private static bool NeedsFlags(Statement statement) =>
        Walk.Any([statement], inner => inner is SubgroupCall or Return) || LeavesLoop(statement);

    private static bool LeavesLoop(Statement statement) =>
        statement is Break or Continue || (statement is If branch && branch.Then.Concat(branch.Else).Any(LeavesLoop));

    private void Flatten(IReadOnlyList<Statement> block, Variable active)
    {
        var plain = new List<Statement>();
        foreach (var statement in block)
        {
            if (!NeedsFlags(statement))
            {
                plain.Add(statement);
                continue;
            }

            Guard(plain, active);
            plain = [];
            code.Position = statement.Position;
            Flatten(statement, active);
        }

        Guard(plain, active);
    }

    private void Flatten(Statement statement, Variable active)
    {
        switch (statement)
        {
            case SubgroupCall call:
                participants[call.Result] = active;
                code.Add(call with { Value = Evaluate(call.Value, active), Operand = call.Operand is { } lane ? Evaluate(lane, active) : null });
                break;
            case If branch:
                var taken = code.Declare("taken", active & Evaluate(branch.Condition, active));
                var passed = code.Declare("passed", active & !taken);
                Flatten(branch.Then, taken);
                Flatten(branch.Else, passed);
                code.Assign(active, taken | passed);
                break;
            case Loop loop:
                Flatten(loop, active);
                break;
            default:
                Variable[] left = statement switch { Return => [alive, .. runningLoops], Break => [runningLoops[^1]], _ => [] };
                foreach (var flag in left)
                    code.Assign(flag, flag & !active);
                code.Assign(active, false);
                break;
        }
    }

    private void Flatten(Loop loop, Variable active)
    {
        var running = code.Declare("running", active);
        runningLoops.Add(running);
        code.While(true, () =>
        {
            code.Assign(running, running & Evaluate(loop.Condition, running));

            // A loop that is here only for its return has nothing for a finished lane to help with.
            bool together = Walk.Any(loop.Body, inner => inner is SubgroupCall);
            code.If(together ? code.Subgroup(SubgroupOperator.Ballot, running, operand: 0).EqualTo(0) : !running, () => code.Add(new Break()));
            Flatten(loop.Body, code.Declare("active", running));
            Guard([.. loop.Step], running);
        });
        runningLoops.RemoveAt(runningLoops.Count - 1);
        code.Assign(active, active & alive);
    }

    // An idle lane must not load or divide.
    private Expression Evaluate(Expression value, Variable active)
    {
        if (value is Constant or Variable or Argument or Builtin)
            return value;
        var result = code.Declare("operand", Constant.Of(value.Type, 0));
        code.If(active, () => code.Assign(result, value));
        return result;
    }

    // Later statements need the variables of these, so they are declared outside the branch.
    private void Guard(List<Statement> plain, Variable active)
    {
        if (plain.Count == 0)
            return;
        foreach (var variable in plain.SelectMany(Walk.Declared))
            code.Add(new Declare(variable, Constant.Of(variable.Type, 0)));
        code.If(active, () => plain.ForEach(AddAsAssignment));
    }

    private void AddAsAssignment(Statement statement)
    {
        var outer = Walk.Declared(statement);
        Variable[] inner = statement is Declare ? [] : [.. outer.Select(variable => new Variable(variable.Name, variable.Type))];
        code.Add(statement switch
        {
            Declare s => new Assign(s.Variable, s.Value) { Position = s.Position },
            LoadRecord s => s with { Targets = inner },
            AtomicUpdate s => s with { Result = inner[0] },
            _ => statement,
        });
        for (int i = 0; i < inner.Length; i++)
            code.Assign(outer[i], inner[i]);
    }
}
