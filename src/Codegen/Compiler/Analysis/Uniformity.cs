using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Analysis;

/// <summary>
/// Which values can differ between the invocations of a workgroup, and which statements only some of them reach.
/// A value is uniform when all invocations that evaluate it together get the same.
/// </summary>
internal sealed class Uniformity
{
    private readonly HashSet<Variable> varying = [];
    private readonly HashSet<Statement> divergent = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<Loop> divergentLoops = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Variable, int> declaredAt = [];
    private readonly bool trustSubgroups;
    private bool someHaveReturned;

    /// <param name="body">A kernel's statements, without scopes.</param>
    /// <param name="trustSubgroups">Counts a subgroup's common result as uniform, which holds within that subgroup only.</param>
    public Uniformity(IReadOnlyList<Statement> body, bool trustSubgroups = false)
    {
        this.trustSubgroups = trustSubgroups;
        int known;
        do
        {
            known = varying.Count + divergentLoops.Count;
            someHaveReturned = false;
            Visit(body, 0, null);
        }
        while (known != varying.Count + divergentLoops.Count);
    }

    [Flags]
    private enum Exits { None = 0, Break = 1, Continue = 2, Return = 4 }

    public bool IsUniform(Expression expression) => !Walk.Any(expression, node => node switch
    {
        Variable variable => varying.Contains(variable),
        Builtin builtin => builtin.Kind is BuiltinKind.GlobalId or BuiltinKind.LocalId or BuiltinKind.LocalIndex or BuiltinKind.SubgroupLane,
        Load load => load.Address.Memory is PrivateMemory,
        _ => false,
    });

    /// <summary>Whether some of a workgroup's invocations may reach the statement while others do not.</summary>
    public bool IsDivergent(Statement statement) => divergent.Contains(statement);

    /// <summary>Whether invocations that enter the loop together may leave it at different iterations.</summary>
    public bool ExitsApart(Loop loop) => divergentLoops.Contains(loop);

    // The level counts the divergent constructs around a statement. A variable assigned at a deeper level than its
    // declaration is changed by only some of the invocations that see it.
    private Exits Visit(IReadOnlyList<Statement> block, int level, int? loopLevel)
    {
        var exits = Exits.None;
        int entryLevel = level;
        foreach (var statement in block)
        {
            if (level > 0 || someHaveReturned)
                divergent.Add(statement);
            foreach (var variable in Walk.Declared(statement))
            {
                declaredAt[variable] = level;
                if (!DeclaresUniform(statement))
                    varying.Add(variable);
            }

            exits |= Visit(statement, level, loopLevel);
            if ((exits & (Exits.Break | Exits.Continue)) != 0)
                level = entryLevel + 1;
        }

        return exits;
    }

    // Gives the exits that only some of the invocations in the innermost loop take.
    private Exits Visit(Statement statement, int level, int? loopLevel)
    {
        switch (statement)
        {
            case Assign assign when level > declaredAt.GetValueOrDefault(assign.Variable) || !IsUniform(assign.Value):
                varying.Add(assign.Variable);
                break;
            case If branch:
                int inner = IsUniform(branch.Condition) ? level : level + 1;
                return Visit(branch.Then, inner, loopLevel) | Visit(branch.Else, inner, loopLevel);
            case Loop loop:
                int bodyLevel = ExitsApart(loop) ? level + 1 : level;
                var exits = Visit(loop.Body, bodyLevel, bodyLevel);
                Visit(loop.Step, bodyLevel, bodyLevel);
                if ((exits & Exits.Break) != 0 || !IsUniform(loop.Condition))
                    divergentLoops.Add(loop);
                if ((exits & Exits.Return) != 0)
                    Walk.Statements(loop.Body, inside => divergent.Add(inside));
                return exits & Exits.Return;
            case Break when level > loopLevel:
                return Exits.Break;
            case Continue when level > loopLevel:
                return Exits.Continue;
            case Return when level > 0:
                someHaveReturned = true;
                return Exits.Return;
        }

        return Exits.None;
    }

    private bool DeclaresUniform(Statement statement) => statement switch
    {
        Declare declare => IsUniform(declare.Value),
        LoadRecord record => IsUniform(new Load(record.Address)),
        SubgroupCall call => trustSubgroups && call.Operator is SubgroupOperator.Reduce or SubgroupOperator.BroadcastFirst or SubgroupOperator.Ballot,
        _ => false,
    };
}
