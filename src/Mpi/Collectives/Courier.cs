using System.Runtime.InteropServices;
using KernelDsl.Runtime;

namespace KernelDsl.Distribution;

/// <summary>Moves a device's bytes between ranks: in place where the host can address them, and otherwise through staging arrays.</summary>
internal sealed unsafe class Courier(Communicator ranks)
{
    // Longer transfers go in pieces, which bounds the staging memory and keeps each count far below MPI's limit of 2 GiB.
    private const int PieceBytes = 16 << 20;

    private byte[] outgoingStage = [], incomingStage = [];

    public Communicator Ranks => ranks;

    public static bool IsOnHost(BufferView view) => view.Allocation.Memory.HostAddress != 0;

    /// <summary>Sends one view while it receives another. Either may be empty.</summary>
    public void Exchange(BufferView outgoing, int to, BufferView incoming, int from)
    {
        for (long done = 0; done < Math.Max(outgoing.Size, incoming.Size); done += PieceBytes)
        {
            var piece = Piece(incoming, done);
            var landing = Landing(piece);
            ranks.Exchange(Contents(Piece(outgoing, done)), to, landing, from);
            Deliver(landing, piece);
        }
    }

    /// <summary>The other side calls <see cref="Exchange"/> with a view of this size.</summary>
    public void Send(byte* source, long size, int to)
    {
        for (long done = 0; done < size; done += PieceBytes)
            ranks.Exchange(new ReadOnlySpan<byte>(source + done, PieceSize(size, done)), to, [], to);
    }

    /// <inheritdoc cref="Send"/>
    public void Receive(byte* destination, long size, int from)
    {
        for (long done = 0; done < size; done += PieceBytes)
            ranks.Exchange([], from, new Span<byte>(destination + done, PieceSize(size, done)), from);
    }

    public void AllToAll(BufferView outgoing, Portions sent, BufferView incoming, Portions received)
    {
        incoming = incoming.Slice(0, received.Total);
        var landing = Landing(incoming);
        ranks.AllToAll(Contents(outgoing.Slice(0, sent.Total)), sent, landing, received);
        Deliver(landing, incoming);
    }

    private static int PieceSize(long size, long done) => (int)Math.Min(PieceBytes, size - done);

    private static BufferView Piece(BufferView view, long done) => done < view.Size ? view.Slice(done, PieceSize(view.Size, done)) : default;

    private static Span<byte> Place(BufferView view, ref byte[] stage)
    {
        if (view.Size == 0)
            return [];
        if (IsOnHost(view))
            return new Span<byte>((byte*)view.Range.Memory.HostAddress + view.Offset, (int)view.Size);
        if (stage.Length < view.Size)
            stage = GC.AllocateUninitializedArray<byte>((int)view.Size, pinned: true);
        return stage.AsSpan(0, (int)view.Size);
    }

    private static void Deliver(Span<byte> landing, BufferView view)
    {
        if (view.Size > 0 && !IsOnHost(view))
            Transfers.Write(view, ref MemoryMarshal.GetReference(landing));
    }

    private Span<byte> Landing(BufferView view) => Place(view, ref incomingStage);

    private Span<byte> Contents(BufferView view)
    {
        var bytes = Place(view, ref outgoingStage);
        if (view.Size > 0 && !IsOnHost(view))
            Transfers.Read(view, ref MemoryMarshal.GetReference(bytes));
        return bytes;
    }
}
