using System.Runtime.InteropServices;

namespace KernelDsl.Backends.Cpu;

/// <summary>Copies and clears memory, on several threads if there is much of it. The first touch of a page costs more than its bytes do.</summary>
internal sealed unsafe class BulkMover(int threads) : IParallelJob
{
    private const long PieceBytes = 256 << 10, BytesPerThread = 1 << 20;

    private readonly WorkShares shares = new(threads);
    private byte* from, to;
    private long bytes;

    /// <summary>A source of null stands for zeros.</summary>
    public void Move(void* source, void* destination, long count)
    {
        from = (byte*)source;
        to = (byte*)destination;
        bytes = count;
        int team = (int)Math.Min(threads, count / BytesPerThread);
        if (team < 2)
        {
            MovePart(0, count);
            return;
        }

        shares.Divide(0, (count + PieceBytes - 1) / PieceBytes, team, 1);
        WorkerPool.Run(this, team);
    }

    void IParallelJob.Work(int thread)
    {
        while (shares.Take(thread, out long first, out long end))
            MovePart(first * PieceBytes, Math.Min(end * PieceBytes, bytes));
    }

    private void MovePart(long start, long end)
    {
        if (from is null)
            NativeMemory.Clear(to + start, (nuint)(end - start));
        else
            NativeMemory.Copy(from + start, to + start, (nuint)(end - start));
    }
}
