using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Gpu;

/// <summary>Moves out of a loop the reads of a table that are the same in every round, with the arithmetic for their addresses.</summary>
internal sealed class TableHoisting
{
    private readonly Memory tables;
    private readonly HashSet<Variable> varying;
    private readonly List<Statement> hoisted = [];

    private TableHoisting(Loop loop, Memory tables)
    {
        (this.tables, varying) = (tables, Walk.Assigned([loop]));
        Walk.Statements(loop.Body, statement => varying.UnionWith(Walk.Declared(statement)));
        varying.UnionWith(Walk.Assigned(loop.Step));
    }

    /// <summary>The loop is the block's last statement.</summary>
    public static void Apply(List<Statement> block, Memory tables)
    {
        var loop = (Loop)block[^1];
        var hoisting = new TableHoisting(loop, tables);
        block[^1] = loop with { Body = hoisting.Rewrite(loop.Body, guard: true, Walk.Assigned([loop])) };
        block.InsertRange(block.Count - 1, hoisting.hoisted);
    }

    // The guard is the part of the enclosing conditions that no round changes. Where it fails, an address may be out of range.
    private List<Statement> Rewrite(IReadOnlyList<Statement> block, Expression guard, HashSet<Variable> assigned)
    {
        var kept = new List<Statement>();
        foreach (var statement in block)
        {
            if (statement is Declare declare && !assigned.Contains(declare.Variable) && IsFixed(declare.Value) && !declare.Value.Type.IsFloat())
                Hoist(declare);
            else if (statement is LoadRecord load && load.Address.Memory == tables && IsFixed(load.Address.Index))
                Hoist(load with { Address = load.Address with { Index = Ops.Select(guard, load.Address.Index, 0) } });
            else if (statement is If branch)
                kept.Add(branch with { Then = Rewrite(branch.Then, guard & FixedPart(branch.Condition), assigned) });
            else
                kept.Add(statement);
        }

        return kept;
    }

    private void Hoist(Statement statement)
    {
        hoisted.Add(statement);
        varying.ExceptWith(Walk.Declared(statement));
    }

    private Expression FixedPart(Expression condition) =>
        IsFixed(condition) ? condition : condition is Binary { Operator: BinaryOperator.And } both ? FixedPart(both.Left) & FixedPart(both.Right) : true;

    // A hook's division or shift may be safe only after its own test, so those stay where they are.
    private bool IsFixed(Expression value) => !Walk.Any(value, node => node switch
    {
        Variable variable => varying.Contains(variable),
        Binary { Operator: BinaryOperator.Divide or BinaryOperator.Remainder or BinaryOperator.ShiftLeft or BinaryOperator.ShiftRight } e => e.Right is not Constant,
        _ => node is Load or Call,
    });
}
