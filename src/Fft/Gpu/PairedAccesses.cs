using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Gpu;

/// <summary>
/// Joins a thread's accesses to two neighbouring complex values of a buffer. Loads move up to the first of the two and stores down to the second,
/// which is safe because a line's reads all come before its writes.
/// </summary>
internal static class PairedAccesses
{
    public static List<Statement> Join(IReadOnlyList<Statement> block, IReadOnlyCollection<Memory?> buffers)
    {
        var joined = new List<Statement?>();
        var waiting = new Dictionary<Address, int>();
        foreach (var statement in block)
        {
            joined.Add(statement is If branch ? branch with { Then = Join(branch.Then, buffers) } : statement);
            if (statement is not (LoadRecord { Targets.Count: 2 } or StoreRecord { Values.Count: 2 }) || !buffers.Contains(Walk.AddressOf(statement)!.Memory))
                continue;

            var address = Walk.AddressOf(statement)!;
            if (!waiting.Remove(address with { Offset = address.Offset ^ 2 }, out int earlier))
            {
                waiting[address] = joined.Count - 1;
                continue;
            }

            (joined[earlier], joined[^1]) = ((address.Offset & 2) == 0 ? (statement, joined[earlier]) : (joined[earlier], statement)) switch
            {
                (LoadRecord low, LoadRecord high) => (low with { Targets = [.. low.Targets, .. high.Targets] }, null),
                (StoreRecord low, StoreRecord high) => (null, low with { Values = [.. low.Values, .. high.Values] }),
                _ => (joined[earlier], joined[^1]),
            };
        }

        return [.. joined.OfType<Statement>()];
    }
}
