using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Simd;

/// <summary>Lowers one workgroup, as a loop over its batches of lanes for each of its <see cref="Phases"/>.</summary>
internal sealed class Workgroups(Lanes lanes, ValidatedKernel kernel, Statements statements, Storage storage, Arithmetic arithmetic, Ids ids, bool atEdge)
{
    private readonly CodeBuilder code = lanes.Code;
    private readonly Variables variables = statements.Variables;
    private readonly int size = (int)kernel.Kernel.WorkgroupSize.Product;
    private readonly Dictionary<Cell, object> savedAt = [];
    private Phases phases = null!;
    private Node end = null!, breakTarget = null!, continueTarget = null!;

    private int Batches => (size + lanes.Count - 1) / lanes.Count;

    public void Lower(Phases? split)
    {
        if (split is null)
        {
            EachBatch(() => statements.LowerRegion(kernel.Kernel.Body));
            return;
        }

        phases = split;
        FindCarried(split.Body);
        code.Scope(scope =>
        {
            end = scope;
            Lower(split.Body);
        });
    }

    private void EachBatch(Action body)
    {
        void Batch(Node batch, Node next)
        {
            Select(batch);
            lanes.Mask = size < lanes.Count || size % lanes.Count == 0 ? null : arithmetic.Binary(BinaryOperator.Less, ids.LocalIndex, lanes.Int(size));
            for (int axis = 0; atEdge && axis < kernel.Kernel.Extent!.Count; axis++)
            {
                var inside = arithmetic.Binary(BinaryOperator.Less, ids.Of(new Builtin(BuiltinKind.GlobalId, axis)), Lower(kernel.Kernel.Extent[axis]));
                lanes.Mask = lanes.Both(lanes.Mask, inside);
            }

            if (atEdge)
                code.ExitIf(lanes.None(lanes.Mask!), next);
            body();
            lanes.Mask = null;
        }

        lanes.For(Batches, batch => code.Scope(next => Batch(batch, next)));
    }

    private void Select(Node batch)
    {
        ids.Batch = batch;
        if (phases is not null)
            storage.PrivateCopy = batch;
    }

    private Value Lower(Expression expression) => statements.Expressions.Lower(expression);

    private void Lower(IReadOnlyList<Statement> block)
    {
        foreach (var statement in block)
        {
            switch (statement)
            {
                case Phase phase:
                    EachBatch(() => LowerPhase(phase));
                    break;
                case If branch:
                    code.If(Decide(branch.Condition), () => Lower(branch.Then), () => Lower(branch.Else));
                    break;
                case WorkgroupLoop loop:
                    LowerLoop(loop);
                    break;
                case Break or Continue or Return:
                    code.Exit(statement is Break ? breakTarget : statement is Continue ? continueTarget : end);
                    break;
                default:
                    statements.LowerSimple(statement);
                    break;
            }
        }
    }

    private void LowerLoop(WorkgroupLoop loop)
    {
        var (outerBreak, outerContinue) = (breakTarget, continueTarget);
        var changed = variables.AssignedIn(loop.Source.Step, []);
        var counters = phases.IsCommon(loop.Source.Condition) ? new Counters(lanes, statements.Expressions, loop.Source, changed) : null;
        code.Loop(exit =>
        {
            variables.Reload(changed);
            counters?.NoteAlignment();
            code.ExitIf(lanes.Ints.Not(Decide(loop.Source.Condition)), exit);
            counters?.NoteRanges();
            code.Scope(next =>
            {
                (breakTarget, continueTarget) = (exit, next);
                Lower(loop.Body);
            });
            variables.Reload(changed);
            Lower(loop.LaneSteps is null ? loop.Source.Step : [loop.LaneSteps]);
        });
        variables.Reload(changed);
        (breakTarget, continueTarget) = (outerBreak, outerContinue);
    }

    // All invocations agree on the condition, so the first one speaks for them.
    private Node Decide(Expression condition)
    {
        Select(code.Int(0));
        Restore([new Check(0, condition)]);
        return statements.Subgroups.LaneOf(Lower(condition), code.Int(0)).Base!;
    }

    private void LowerPhase(Phase phase)
    {
        Restore(phase.Body);
        statements.LowerRegion(phase.Body);
        var written = Walk.Assigned(phase.Body);
        Walk.Statements(phase.Body, statement => written.UnionWith(Walk.Declared(statement)));
        written.IntersectWith(statements.Carried);
        foreach (var variable in written)
        {
            foreach (var cell in variables[variable].Cells!)
                code.Store(SavedAt(cell, out long offset), offset, code.Get(cell));
        }
    }

    // Brings back what the statements use from earlier phases.
    private void Restore(IReadOnlyList<Statement> block)
    {
        var done = new HashSet<Variable>();
        void Bring(Expression node)
        {
            if (node is not Variable variable || !done.Add(variable))
                return;
            if (phases.Recomputed.TryGetValue(variable, out var value))
            {
                Walk.Expressions(value, Bring);
                variables.Declare(variable, Lower(value), 0, needsCells: false);
            }
            else if (statements.Carried.Contains(variable))
            {
                var saved = variables[variable];
                var parts = Array.ConvertAll(saved.Cells!, cell => code.Load(cell.Type, SavedAt(cell, out long offset), offset));
                variables.Assign(saved, Variables.FromParts(saved, parts));
            }
        }

        foreach (var variable in Inputs(block))
            Bring(variable);
    }

    private Node SavedAt(Cell cell, out long offset)
    {
        int bytes = cell.Type.IsGenericType ? lanes.Unit.Bytes : 8;
        if (!savedAt.TryGetValue(cell, out object? start))
            savedAt[cell] = start = lanes.Frame.Reserve((long)bytes * Batches);
        offset = (long)start;
        return lanes.Ints.Element(lanes.Frame.Scratch, ids.Batch, bytes);
    }

    private static HashSet<Variable> Inputs(IReadOnlyList<Statement> block)
    {
        var inputs = Walk.Assigned(block);
        Walk.Expressions(block, node =>
        {
            if (node is Variable variable)
                inputs.Add(variable);
        });
        Walk.Statements(block, statement => inputs.ExceptWith(Walk.Declared(statement)));
        return inputs;
    }

    private void FindCarried(IReadOnlyList<Statement> block)
    {
        foreach (var statement in block)
        {
            var condition = (statement as If)?.Condition ?? (statement as WorkgroupLoop)?.Source.Condition;
            foreach (var variable in Inputs(condition is not null ? [new Check(0, condition)] : (statement as Phase)?.Body ?? []))
            {
                if (!phases.Common.Contains(variable) && !phases.Recomputed.ContainsKey(variable))
                    statements.Carried.Add(variable);
            }

            if (statement is If branch)
                FindCarried([.. branch.Then, .. branch.Else]);
            else if (statement is WorkgroupLoop loop)
                FindCarried(loop.LaneSteps is null ? loop.Body : [.. loop.Body, loop.LaneSteps]);
        }
    }
}
