using KernelDsl.Codegen.Ir;

namespace KernelDsl.Reductions;

/// <summary>
/// For <see cref="Sharing.Sweeps"/>: walks along a tile's rows, and keeps an accumulator for each column in shared memory.
/// A column always falls to the same invocation, so no barrier is needed.
/// </summary>
internal sealed class ColumnSweep(KernelBuilder code, Share share, IReadOnlyList<ScalarType> slots)
{
    private readonly SharedMemory[] accumulators = [.. slots.Select(slot => new SharedMemory("columns", slot, Pass.SweepTile))];
    private readonly Expression columns = code.Let("columnCount", Ops.Min(share.Width - share.Column, Pass.SweepTile));

    /// <summary>The body is given the column's place in the tile.</summary>
    public void ForEachColumn(Action<Expression> body)
    {
        int lanes = code.WorkgroupSize.X;
        if (lanes == 1)
        {
            code.For("column", 0, columns, 1, body);
            return;
        }

        code.For("firstColumn", 0, columns, lanes, first =>
        {
            var column = code.Let("column", first + KernelBuilder.LocalId());
            code.If(column < columns, () => body(column));
        });
    }

    public Expression IndexOf(Expression row, Expression column) => share.Start + share.Column + (row * share.Width) + column;

    public Expression[] Get(Expression column) => Array.ConvertAll(accumulators, Expression (memory) => code.Load("soFar", memory.At(column)));

    public void Set(Expression column, Expression[] value)
    {
        for (int i = 0; i < value.Length; i++)
            code.Store(accumulators[i].At(column), value[i]);
    }
}
