namespace KernelDsl.Reductions;

/// <summary>An array seen as [Outer, Length, Inner], to be reduced or scanned along its middle axis.</summary>
internal readonly record struct Extent(int Outer, int Length, int Inner);

/// <summary>How a pass hands its chunks to invocations.</summary>
internal enum Sharing
{
    /// <summary>A team of Width neighbouring invocations takes a chunk, and combines across itself. A workgroup holds several teams.</summary>
    Teams,

    /// <summary>As <see cref="Teams"/>, but the team is the workgroup, so that loops and strides are the same for all of it.</summary>
    Workgroups,

    /// <summary>An invocation takes one column of a chunk.</summary>
    Columns,

    /// <summary>As <see cref="Columns"/>, but a workgroup stays within one chunk, so that its addresses are known to be consecutive.</summary>
    ColumnTiles,

    /// <summary>A workgroup takes a wide tile of a chunk's columns, and reads it row after row, in the long runs that a host prefetches.</summary>
    Sweeps,

    /// <summary>An invocation takes a whole slab. Width and Chunks are 1.</summary>
    Slabs,
}

/// <summary>
/// One launch. Each slab, of Length × Inner elements, is read as rows of <paramref name="Width"/> elements, and cut into chunks of
/// <paramref name="ChunkRows"/> rows. The last chunk also has the partial row at the slab's end.
/// </summary>
/// <param name="Extent">The input.</param>
/// <param name="Sharing">Who takes a chunk.</param>
/// <param name="Workgroup">The invocations in a workgroup: a power of two.</param>
/// <param name="Width">For teams a power of two, and for columns a multiple of Inner.</param>
/// <param name="ChunkRows">The most that one invocation folds, give or take the partial row.</param>
internal readonly record struct Pass(Extent Extent, Sharing Sharing, int Workgroup, int Width, int ChunkRows)
{
    /// <summary>The most columns in a tile of <see cref="Sharing.Sweeps"/>.</summary>
    public const int SweepTile = 1024;

    /// <summary>How many consecutive elements an invocation reads at once, each into its own accumulator. Chunks start at multiples of it.</summary>
    public int Strands { get; init; } = 1;

    /// <summary>Whether a team that must keep order still reads neighbouring elements, and sorts them out with shuffles.</summary>
    public bool Weaves { get; init; }

    /// <summary>With <see cref="Sharing.Slabs"/>, the length if it is part of the code; else 0.</summary>
    public int FixedLength { get; init; }

    public bool HasTeams => Sharing is Sharing.Teams or Sharing.Workgroups;

    public int Slab => Extent.Length * Extent.Inner;

    public int Rows => Slab / Width;

    public int Chunks => Math.Max(DivideUp(Rows, ChunkRows), 1);

    /// <summary>What is left to reduce afterwards. The job is done when its length is 1.</summary>
    public Extent Output => Extent with { Length = HasTeams ? Chunks : Chunks * (Width / Extent.Inner) };

    public int Outputs => Output.Outer * Output.Length * Output.Inner;

    public int Workgroups => Sharing switch
    {
        Sharing.Teams or Sharing.Workgroups => DivideUp(Outputs, Workgroup / Width),
        Sharing.ColumnTiles => Extent.Outer * Chunks * DivideUp(Width, Workgroup),
        Sharing.Sweeps => Extent.Outer * Chunks * DivideUp(Width, SweepTile),
        _ => DivideUp(Outputs, Workgroup),
    };

    public static int DivideUp(long count, long size) => (int)((count + size - 1) / size);
}
