namespace KernelDsl.Distribution;

/// <summary>Rows dealt to ranks in order, as evenly as can be. The first ranks have the spare ones.</summary>
internal readonly record struct Split(int Rows, int Ranks)
{
    public int Largest => CountOf(0);

    public int StartOf(int rank) => (Rows / Ranks * rank) + Math.Min(rank, Rows % Ranks);

    public int CountOf(int rank) => (Rows / Ranks) + (rank < Rows % Ranks ? 1 : 0);

    public int OwnerOf(int row)
    {
        var (each, spare) = Math.DivRem(Rows, Ranks);
        int inLonger = StartOf(spare);
        return row < inLonger ? row / (each + 1) : spare + ((row - inLonger) / each);
    }
}
