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

    /// <summary>The body is given the column's place in the tile, and <paramref name="beforeVector"/> that of each vector's first column.</summary>
    public void ForEachColumn(Action<Expression> body, Action<Expression>? beforeVector = null)
    {
        int lanes = code.WorkgroupSize.X;
        if (lanes == 1)
        {
            code.For("column", 0, columns, 1, body);
            return;
        }

        var whole = code.Let("wholeVectors", columns & -lanes);
        code.For("firstColumn", 0, whole, lanes, first =>
        {
            beforeVector?.Invoke(first);
            body(code.Let("column", first + KernelBuilder.LocalId()));
        });
        var last = code.Let("column", whole + KernelBuilder.LocalId());
        code.If(whole < columns, () => code.If(last < columns, () => body(last)));
    }

    public Expression IndexOf(Expression row, Expression column) => share.Start + share.Column + (row * share.Width) + column;

    public Expression[] Get(Expression column) => Array.ConvertAll(accumulators, Expression (memory) => code.Load("soFar", memory.At(column)));

    public void Set(Expression column, Expression[] value)
    {
        for (int i = 0; i < value.Length; i++)
            code.Store(accumulators[i].At(column), value[i]);
    }
}
