namespace KernelDsl.Tests;

/// <summary>What kernels ask of a GPU's memory.</summary>
internal sealed record Traffic
{
    /// <summary>Launches, each of which goes through global memory.</summary>
    public int Passes { get; init; }

    /// <summary>Those that a workgroup meets, summed over the passes.</summary>
    public int Barriers { get; init; }

    /// <summary>Loaded from and stored to every buffer but the twiddles.</summary>
    public long DataBytes { get; init; }

    /// <summary>The same, in the whole sectors that each subgroup's access touches.</summary>
    public long SectorBytes { get; init; }

    /// <summary>Loaded from the twiddles, counting once what several lanes read together.</summary>
    public long TableBytes { get; init; }

    /// <summary>Subgroups' global accesses, twiddles included, that fall in more pieces than a sector for each and one for a ragged end.</summary>
    public long Uncoalesced { get; init; }

    /// <summary>The turns that shared memory would take with no conflict.</summary>
    public long SharedTurns { get; init; }

    /// <summary>The further turns that it takes because lanes want different words of one bank.</summary>
    public long BankConflicts { get; init; }

    /// <summary>Of arrays that could not be kept in registers.</summary>
    public long PrivateBytes { get; init; }

    /// <summary>Adds the work of several workgroups that are alike. Counts that are not per workgroup stay as they are.</summary>
    public Traffic Plus(Traffic other, long times) => this with
    {
        DataBytes = DataBytes + other.DataBytes * times,
        SectorBytes = SectorBytes + other.SectorBytes * times,
        TableBytes = TableBytes + other.TableBytes * times,
        Uncoalesced = Uncoalesced + other.Uncoalesced * times,
        SharedTurns = SharedTurns + other.SharedTurns * times,
        BankConflicts = BankConflicts + other.BankConflicts * times,
    };
}
