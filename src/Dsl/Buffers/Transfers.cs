using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using KernelDsl.Backends;

namespace KernelDsl.Runtime;

/// <summary>Moves bytes between the host and views, and between views. Host memory is a reference, since it may be longer than a span can be.</summary>
internal static class Transfers
{
    private const int SpanBytes = 1 << 30;
    private const int RelayBytes = 4 << 20;

    /// <summary>Zeroes at once, even while recording: a replay must not wipe the buffer again.</summary>
    public static void ClearNew(Allocation allocation)
    {
        using (allocation.Queue.Enter())
            allocation.Queue.Driver.Clear(allocation.Memory.Whole);
    }

    /// <summary>Writes at once, even while recording.</summary>
    public static void Write(BufferView destination, ref byte source)
    {
        var queue = destination.Device.Queue;
        using (queue.Enter())
        {
            var range = destination.Range;
            for (long done = 0; done < range.Size; done += SpanBytes)
            {
                var piece = Piece(ref source, done, range.Size);
                queue.Driver.Write(range.Slice(done, piece.Length), piece);
            }
        }
    }

    public static void WriteOrRecord(BufferView destination, ref byte source)
    {
        if (GraphRecorder.For(destination.Device) is null)
        {
            Write(destination, ref source);
            return;
        }

        using var recorded = new Allocation(destination.Device, destination.Size) { IsKeptByGraphs = true };
        var values = new BufferView(recorded, 0, destination.Size);
        Write(values, ref source);
        Copy(values, destination);
    }

    /// <summary>The view, or an error if it has no results to give.</summary>
    public static BufferView Readable(BufferView view)
    {
        GraphRecorder.Forbid(view.Device, "read results");
        return view.Device.Queue.Driver is DummyDriver ? throw DummyDriver.NoResults() : view;
    }

    public static void Read(BufferView source, ref byte destination)
    {
        var queue = source.Device.Queue;
        using (queue.Enter())
        {
            var range = source.Range;
            for (long done = 0; done < range.Size; done += SpanBytes)
            {
                var piece = Piece(ref destination, done, range.Size);
                queue.Driver.Read(range.Slice(done, piece.Length), piece);
            }

            queue.Report();
        }
    }

    public static Task<T[]> ReadAsync<T>(BufferView source, int length, CancellationToken cancellationToken)
        where T : unmanaged
    {
        if (cancellationToken.IsCancellationRequested)
            return Task.FromCanceled<T[]>(cancellationToken);
        if (source.Allocation.Memory.HostAddress != 0)
            return Task.FromResult(ToArray(source));

        // Work that is issued while the caller awaits must not show in the result.
        var snapshot = source.Device.RentScratch(source.Size);
        Copy(source, snapshot.View);
        return FinishAsync();

        async Task<T[]> FinishAsync()
        {
            using (snapshot)
            {
                await source.Device.Queue.WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
                return ToArray(snapshot.View);
            }
        }

        T[] ToArray(BufferView view)
        {
            var values = GC.AllocateUninitializedArray<T>(length);
            Read(view, ref Unsafe.As<T, byte>(ref MemoryMarshal.GetArrayDataReference(values)));
            return values;
        }
    }

    public static void Copy(BufferView source, BufferView destination)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(destination.Size, source.Size, nameof(destination));
        if (source.Size == 0 || source == destination)
            return;
        if (source.Device != destination.Device)
        {
            CopyBetweenDevices(source, destination);
        }
        else if (source.Overlaps(destination))
        {
            using var relay = source.Device.RentScratch(source.Size);
            CopyApart(source, relay.View);
            CopyApart(relay.View, destination);
        }
        else
        {
            CopyApart(source, destination);
        }
    }

    private static void CopyApart(BufferView source, BufferView destination)
    {
        var queue = source.Device.Queue;
        var recorder = GraphRecorder.For(source.Device);
        using (queue.Enter())
        {
            if (recorder is null)
            {
                queue.Driver.Copy(source.Range, destination.Range);
                return;
            }

            recorder.Content.Hold(source.Allocation, "the source of a copy");
            recorder.Content.Hold(destination.Allocation, "the destination of a copy");
            recorder.Content.Steps.Add(new GraphStep("copy", $"{source.Size} bytes", [new CopyCommand(source.Range, destination.Range)]));
        }
    }

    // Through the host a piece at a time, so that the two devices' locks are never held together.
    private static void CopyBetweenDevices(BufferView source, BufferView destination)
    {
        GraphRecorder.Forbid(source.Device, "copy between devices");
        GraphRecorder.Forbid(destination.Device, "copy between devices");
        Readable(source);
        byte[] relay = ArrayPool<byte>.Shared.Rent((int)Math.Min(source.Size, RelayBytes));
        try
        {
            for (long done = 0; done < source.Size; done += relay.Length)
            {
                long size = Math.Min(relay.Length, source.Size - done);
                Read(source.Slice(done, size), ref relay[0]);
                Write(destination.Slice(done, size), ref relay[0]);
            }
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(relay);
        }
    }

    private static Span<byte> Piece(ref byte start, long offset, long total) =>
        MemoryMarshal.CreateSpan(ref Unsafe.Add(ref start, (nint)offset), (int)Math.Min(SpanBytes, total - offset));
}
