using KernelDsl.Codegen.Ir;

namespace KernelDsl.Reductions;

/// <summary>One invocation's part of a <see cref="Pass"/>. One that is not active has no rows and no leftover.</summary>
/// <param name="IsActive">False for the spare invocations of the last workgroup.</param>
/// <param name="Output">The index of the chunk's output, which a team has in common.</param>
/// <param name="Start">The flat index of the chunk's first element.</param>
/// <param name="Column">Its place in a row. In a sweep, this and the output are those of the tile's first column.</param>
/// <param name="Width">The elements in a row.</param>
/// <param name="Rows">The chunk's whole rows.</param>
/// <param name="Leftover">The elements of its partial row.</param>
internal sealed record Share(
    Expression IsActive, Expression Output, Expression Start, Expression Column, Expression Width, Expression Rows, Expression Leftover)
{
    /// <summary>Invocations that have no team to wait for return here if they have nothing to do.</summary>
    public static Share Find(KernelBuilder code, KernelKey key, PassArguments sizes)
    {
        Expression group = KernelBuilder.WorkgroupId(), local = key.Workgroup == 1 ? 0 : KernelBuilder.LocalId();
        Expression size = key.Workgroup;
        switch (key.Sharing)
        {
            case Sharing.Teams:
                var team = code.Let("team", (group * (size >> sizes.TeamShift)) + (local >> sizes.TeamShift));
                return InChunk(code, sizes, team, team, code.Let("lane", local & (sizes.Width - 1)), sizes.Width, code.Let("isActive", team < sizes.Outputs));
            case Sharing.Workgroups:
                return InChunk(code, sizes, group, group, local, size, true);
            case Sharing.ColumnTiles or Sharing.Sweeps:
                bool sweeps = key.Sharing == Sharing.Sweeps;
                int tile = sweeps ? Pass.SweepTile : key.Workgroup;
                var tiles = code.Let("tiles", ((sizes.Width - 1) / tile) + 1);
                var piece = code.Let("piece", group / tiles);
                var column = code.Let("column", ((group - (piece * tiles)) * tile) + (sweeps ? 0 : local));
                code.If(sweeps ? false : column >= sizes.Width, () => code.Add(new Return()));
                return InChunk(code, sizes, piece, (piece * sizes.Width) + column, column, sizes.Width, true);
        }

        var id = KernelBuilder.GlobalId();
        code.Extent = [sizes.Outputs, 1, 1];
        if (key.Sharing == Sharing.Slabs)
            return new Share(true, id, code.Let("start", id * sizes.Slab), 0, 1, sizes.Slab, 0);
        var owner = code.Let("piece", id / sizes.Width);
        return InChunk(code, sizes, owner, id, code.Let("column", id - (owner * sizes.Width)), sizes.Width, true);
    }

    // Pieces count the chunks of all slabs.
    private static Share InChunk(
        KernelBuilder code, PassArguments sizes, Expression piece, Expression output, Expression column, Expression width, Expression isActive)
    {
        var outer = code.Let("outer", piece / sizes.Chunks);
        var chunk = code.Let("chunk", piece - (outer * sizes.Chunks));
        var firstRow = code.Let("firstRow", chunk * sizes.ChunkRows);
        return new Share(
            isActive, output, code.Let("start", (outer * sizes.Slab) + (firstRow * width)), column, width,
            code.Let("rowCount", Ops.Select(isActive, Ops.Min(sizes.ChunkRows, sizes.Rows - firstRow), 0)),
            code.Let("extra", Ops.Select(isActive & chunk.EqualTo(sizes.Chunks - 1), sizes.Leftover, 0)));
    }
}
