namespace KernelDsl.Runtime;

/// <summary>Temporary memory. Dispose it once, on the thread that rented it if that thread is recording.</summary>
internal readonly struct ScratchLease(BufferView view) : IDisposable
{
    public BufferView View { get; } = view;

    public void Dispose() => View.Allocation?.Device.Scratch.Return(View.Allocation);
}

/// <summary>
/// Reuses temporary memory. Work runs in order, so a block may be rented again while its last user's work is pending.
/// A block that a graph uses is shared only with later steps of that graph.
/// </summary>
internal sealed class ScratchPool(Device device)
{
    private const int MostIdle = 8;
    private const int SmallBlock = 4096;

    private readonly List<Allocation> idle = [];

    public ScratchLease Rent(long bytes)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(bytes);
        device.Queue.ThrowIfDisposed();
        var block = GraphRecorder.Current?.Device == device ? Take(GraphRecorder.Current.SpareScratch, bytes) : null;
        lock (idle)
            block ??= Take(idle, bytes);
        block ??= new Allocation(device, Math.Max(bytes, SmallBlock)) { IsKeptByGraphs = true };
        return new ScratchLease(new BufferView(block, 0, bytes));
    }

    public void Return(Allocation block)
    {
        if (GraphRecorder.Current is { } recorder && recorder.Content.Holds(block))
        {
            Keep(recorder.SpareScratch, block);
        }
        else if (block.IsShared)
        {
            block.Dispose();
        }
        else
        {
            lock (idle)
                Keep(idle, block);
        }
    }

    public void Trim()
    {
        lock (idle)
        {
            idle.ForEach(block => block.Dispose());
            idle.Clear();
        }
    }

    private static void Keep(List<Allocation> blocks, Allocation block)
    {
        if (block.IsDisposed || blocks.Contains(block))
            return;
        blocks.Add(block);
        if (blocks.Count > MostIdle)
        {
            blocks[0].Dispose();
            blocks.RemoveAt(0);
        }
    }

    // The smallest that fits, unless it is so large that a small lease would pin much memory.
    private static Allocation? Take(List<Allocation> blocks, long bytes)
    {
        Allocation? best = null;
        foreach (var block in blocks)
        {
            long size = block.Memory.Size;
            if (size >= bytes && size / 4 <= Math.Max(bytes, SmallBlock) && size < (best?.Memory.Size ?? long.MaxValue))
                best = block;
        }

        if (best is not null)
            blocks.Remove(best);
        return best;
    }
}
