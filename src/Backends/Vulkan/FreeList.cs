namespace KernelDsl.Backends.Vulkan;

/// <summary>The unused stretches of a block, in order. Neighbours are always joined.</summary>
internal sealed class FreeList(long capacity)
{
    private readonly List<long> starts = [0];
    private readonly List<long> ends = [capacity];

    public bool IsAllFree => starts.Count == 1 && ends[0] - starts[0] == capacity;

    /// <summary>The offset of the first stretch that fits, or -1.</summary>
    public long Take(long size)
    {
        for (int i = 0; i < starts.Count; i++)
        {
            long start = starts[i];
            if (ends[i] - start < size)
                continue;
            starts[i] += size;
            if (starts[i] == ends[i])
                RemoveAt(i);
            return start;
        }

        return -1;
    }

    public void Return(long offset, long size)
    {
        int next = ~starts.BinarySearch(offset);
        starts.Insert(next, offset);
        ends.Insert(next, offset + size);
        JoinWithNext(next);
        JoinWithNext(next - 1);
    }

    private void JoinWithNext(int i)
    {
        if (i < 0 || i + 1 >= starts.Count || ends[i] != starts[i + 1])
            return;
        ends[i] = ends[i + 1];
        RemoveAt(i + 1);
    }

    private void RemoveAt(int i)
    {
        starts.RemoveAt(i);
        ends.RemoveAt(i);
    }
}
