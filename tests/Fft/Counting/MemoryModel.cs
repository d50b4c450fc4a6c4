namespace KernelDsl.Tests;

/// <summary>The cost of one access by a subgroup, on a GPU with sectors of 32 bytes and with 32 banks of 4 bytes.</summary>
internal static class MemoryModel
{
    private const int SectorBytes = 32, Banks = 32, WordBytes = 4;

    /// <param name="addresses">Each lane's, in bytes. Null where it is idle.</param>
    /// <param name="bytes">What each lane moves.</param>
    /// <param name="isTable">Whether the buffer holds twiddles.</param>
    public static Traffic Global(long?[] addresses, int bytes, bool isTable)
    {
        long[] starts = [.. addresses.OfType<long>().Distinct().Order()];
        int runs = starts.Where((start, i) => i == 0 || start > starts[i - 1] + bytes).Count(), used = starts.Length * bytes;
        int sectors = starts.SelectMany(start => (long[])[start / SectorBytes, (start + bytes - 1) / SectorBytes]).Distinct().Count();
        var traffic = new Traffic { Uncoalesced = runs > (used + SectorBytes - 1) / SectorBytes + 1 ? 1 : 0 };
        return isTable ? traffic with { TableBytes = used } : traffic with { DataBytes = used, SectorBytes = sectors * SectorBytes };
    }

    /// <summary>Neighbouring lanes are served together, as many as would fill the banks. Those that want the same word share it.</summary>
    public static Traffic Shared(long?[] addresses, int bytes)
    {
        int words = Math.Max(1, bytes / WordBytes);
        int[] turns =
        [
            .. addresses.Chunk(Banks / words).Where(lanes => lanes.Any(address => address is not null)).Select(lanes => lanes.OfType<long>()
                .SelectMany(address => Enumerable.Range((int)(address / WordBytes), words)).Distinct().CountBy(word => word % Banks).Max(bank => bank.Value)),
        ];
        return new Traffic { SharedTurns = turns.Length, BankConflicts = turns.Sum() - turns.Length };
    }
}
