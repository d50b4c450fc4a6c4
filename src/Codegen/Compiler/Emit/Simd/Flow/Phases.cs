using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Simd;

/// <summary>Statements without a barrier, which each batch of a workgroup's lanes runs in turn. A return ends it for those lanes.</summary>
internal sealed record Phase(IReadOnlyList<Statement> Body) : Statement;

/// <summary>A loop of the whole workgroup. <paramref name="Source"/> has only the steps that run once for it; the rest are a phase.</summary>
internal sealed record WorkgroupLoop(Loop Source, IReadOnlyList<Statement> Body, Phase? LaneSteps) : Statement;

/// <summary>
/// Splits a kernel at its barriers, into phases and the branches, loops and jumps around them, which a workgroup takes as one.
/// It also sorts the variables that outlive a phase: computed once for the workgroup, computed again in each phase, or saved for each batch.
/// </summary>
internal sealed class Phases
{
    private readonly ValidatedKernel kernel;
    private readonly Dictionary<Variable, Declare> outermost = [];
    private readonly List<Loop> loops = [];

    public Phases(ValidatedKernel kernel)
    {
        this.kernel = kernel;
        var body = Split(kernel.Kernel.Body, inLoop: false, reachesEnd: true);
        FindCommon(body);
        Body = Hoist(body);
    }

    public IReadOnlyList<Statement> Body { get; }

    /// <summary>Variables with one value for the whole workgroup, which are declared and changed outside the phases.</summary>
    public HashSet<Variable> Common { get; } = [];

    /// <summary>Indices that are cheaper to compute again than to save, and keep their ranges that way.</summary>
    public Dictionary<Variable, Expression> Recomputed { get; } = [];

    private static bool HasBarrier(Statement statement) => Walk.Any([statement], inner => inner is WorkgroupBarrier);

    // Lanes may take a jump apart only if no barrier comes between it and its target. Then it just ends the phase.
    // reachesEnd: whether the block's end is that of the innermost loop's body, or of the kernel.
    private List<Statement> Split(IReadOnlyList<Statement> block, bool inLoop, bool reachesEnd)
    {
        var (result, pending) = (new List<Statement>(), new List<Statement>());
        void Flush()
        {
            if (pending.Count > 0)
                result.Add(new Phase([.. pending]));
            pending.Clear();
        }

        bool LeavesAsOne(Statement statement) => inLoop && (Usage.Has<Break>([statement]) || HasReturn(statement));
        int last = block.Count - 1;
        while (last >= 0 && !HasBarrier(block[last]) && !LeavesAsOne(block[last]))
            last--;
        for (int i = 0; i < block.Count; i++)
        {
            var statement = block[i];
            bool skipsToEnd = inLoop ? Usage.Has<Continue>([statement]) : HasReturn(statement);
            if ((i > last && reachesEnd) || !(skipsToEnd || HasBarrier(statement) || LeavesAsOne(statement)))
            {
                pending.Add(EndPhaseOnContinue(statement));
                continue;
            }

            Flush();
            if (statement is If branch)
            {
                // With the rest of the block inside each side, a jump there has only its own phase to leave.
                var rest = reachesEnd && i == last && skipsToEnd ? block.Skip(i + 1).ToList() : [];
                bool ends = reachesEnd && i + 1 + rest.Count == block.Count;
                result.Add(branch with { Then = Split([.. branch.Then, .. rest], inLoop, ends), Else = Split([.. branch.Else, .. rest], inLoop, ends) });
                i += rest.Count;
            }
            else if (statement is Loop loop)
            {
                loops.Add(loop);
                result.Add(new WorkgroupLoop(loop, Split(loop.Body, inLoop: true, reachesEnd: true), null));
            }
            else if (statement is not WorkgroupBarrier)
            {
                result.Add(statement);
            }
        }

        Flush();
        return result;
    }

    private static bool HasReturn(Statement statement) => Walk.Any([statement], inner => inner is Return);

    private static Statement EndPhaseOnContinue(Statement statement) => statement switch
    {
        Continue => new Return(),
        If branch when Usage.Has<Continue>([branch]) =>
            branch with { Then = [.. branch.Then.Select(EndPhaseOnContinue)], Else = [.. branch.Else.Select(EndPhaseOnContinue)] },
        _ => statement,
    };

    public static void ForEachPhase(IReadOnlyList<Statement> block, Action<Phase> visit)
    {
        foreach (var statement in block)
        {
            if (statement is Phase phase)
                visit(phase);
            else if (statement is If branch)
                ForEachPhase([.. branch.Then, .. branch.Else], visit);
            else if (statement is WorkgroupLoop loop)
                ForEachPhase(loop.LaneSteps is null ? loop.Body : [.. loop.Body, loop.LaneSteps], visit);
        }
    }

    private void FindCommon(List<Statement> body)
    {
        var assignedInPhases = new HashSet<Variable>();
        ForEachPhase(body, phase =>
        {
            assignedInPhases.UnionWith(Walk.Assigned(phase.Body));
            foreach (var statement in phase.Body)
            {
                if (statement is Declare declare)
                    outermost[declare.Variable] = declare;
            }
        });
        Common.UnionWith(outermost.Keys);
        Common.ExceptWith(assignedInPhases);
        for (int before = -1; before != Common.Count;)
        {
            before = Common.Count;
            Common.RemoveWhere(variable => !IsCommon(outermost[variable].Value));
            foreach (var loop in loops)
            {
                if (!loop.Step.All(step => Common.Contains(step.Variable) && IsCommon(step.Value)))
                    Common.ExceptWith(Walk.Assigned(loop.Step));
            }
        }

        foreach (var (variable, declare) in outermost)
        {
            if (!Common.Contains(variable) && !kernel.Mutable.Contains(variable) && !variable.Type.IsFloat() && !Walk.Any(declare.Value, IsCostlyOrChanging))
                Recomputed[variable] = declare.Value;
        }
    }

    public bool IsCommon(Expression expression) => !Walk.Any(expression, node => node switch
    {
        Variable variable => !Common.Contains(variable),
        Builtin builtin => builtin.Kind is not (BuiltinKind.WorkgroupId or BuiltinKind.WorkgroupCount or BuiltinKind.SubgroupSize),
        _ => node is Load,
    });

    private bool IsCostlyOrChanging(Expression node) => node switch
    {
        Variable variable => kernel.Mutable.Contains(variable) || !(Common.Contains(variable) || Recomputed.ContainsKey(variable)),
        _ => node is Load or Binary { Operator: BinaryOperator.Divide or BinaryOperator.Remainder, Right: not Constant },
    };

    // Moves the common declarations out in front of their phases.
    private List<Statement> Hoist(IReadOnlyList<Statement> block)
    {
        var result = new List<Statement>();
        foreach (var statement in block)
        {
            switch (statement)
            {
                case Phase phase:
                    var rest = new List<Statement>();
                    foreach (var inner in phase.Body)
                        (inner is Declare declare && Common.Contains(declare.Variable) ? result : rest).Add(inner);
                    if (rest.Count > 0)
                        result.Add(new Phase(rest));
                    break;
                case If branch:
                    result.Add(branch with { Then = Hoist(branch.Then), Else = Hoist(branch.Else) });
                    break;
                case WorkgroupLoop loop when loop.Source.Step is [var first, ..] && !Common.Contains(first.Variable):
                    result.Add(new WorkgroupLoop(loop.Source with { Step = [] }, Hoist(loop.Body), new Phase(loop.Source.Step)));
                    break;
                case WorkgroupLoop loop:
                    result.Add(loop with { Body = Hoist(loop.Body) });
                    break;
                default:
                    result.Add(statement);
                    break;
            }
        }

        return result;
    }
}
