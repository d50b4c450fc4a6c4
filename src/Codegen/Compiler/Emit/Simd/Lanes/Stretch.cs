using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Simd;

/// <summary>
/// Records that lie close together, moved as a few chunks of one register each. A chunk can have a mask, which leaves out the lanes that
/// are off and the gaps between records. Bytes and shorts take a word of the register each.
/// </summary>
internal sealed class Stretch
{
    // For each vector of lanes. Past that, moving the lanes one by one is as fast, and less code.
    private const int MaxChunks = 9;

    private readonly Lanes lanes;
    private readonly Vectors vectors;
    private readonly StorageType type;
    private readonly Node origin;
    private readonly int words, unitBytes, fieldWords;
    private readonly List<Chunk> chunks = [];

    private Stretch(Lanes lanes, StorageType type, Node origin)
    {
        (this.lanes, vectors, this.type, this.origin) = (lanes, lanes.Vectors, type, origin);
        (words, unitBytes) = (Math.Max(type.Size() / 4, 1), Math.Min(type.Size(), 4));
        fieldWords = lanes.Count * words;
    }

    public bool HasGaps => chunks.Exists(chunk => chunk.HasGaps);

    /// <summary>Whether the processor has masked moves for it.</summary>
    public bool CanMask => lanes.Width == 16 || (lanes.Width == 8 && unitBytes == 4);

    /// <summary>Null if the records are far apart, or if lanes share a place.</summary>
    public static Stretch? Of(Lanes lanes, LanePlaces places, StorageType type, int count)
    {
        var stretch = new Stretch(lanes, type, places.Origins[0]);
        int most = MaxChunks * lanes.VectorCount, used = lanes.Distinct * stretch.words;
        if (count * used > most * lanes.Width)
            return null;
        var wanted = new List<WordPlace>();
        for (int field = 0; field < count; field++)
        {
            for (int word = 0; word < used; word++)
                wanted.Add(new WordPlace(0, places.OffsetOf(word / stretch.words, field) + word % stretch.words * 4, field * stretch.fieldWords + word));
        }

        wanted.Sort((a, b) => a.Offset.CompareTo(b.Offset));
        return wanted.TrueForAll(stretch.TryAdd) && stretch.chunks.Count <= most ? stretch : null;
    }

    /// <summary>The registers of all fields.</summary>
    public Node[] Load(Value? mask, int count)
    {
        var found = new int[count * fieldWords];
        var loaded = new Node[chunks.Count];
        for (int c = 0; c < loaded.Length; c++)
        {
            var chunk = chunks[c];
            loaded[c] = Widen(MaskOf(chunk, mask) is { } on ? vectors.MaskedLoad(AddressOf(chunk), on) : LoadWhole(chunk));
            for (int i = 0; i < lanes.Width; i++)
            {
                if (chunk.Words[i] >= 0)
                    found[chunk.Words[i]] = c * lanes.Width + i;
            }
        }

        int Source(int word) => found[word - word % fieldWords + word % fieldWords % (lanes.Distinct * words)];
        return lanes.Shuffles.Route(loaded, Array.ConvertAll(
            Lanes.Sequence(found.Length / lanes.Width, 0, lanes.Width), first => Array.ConvertAll(Lanes.Sequence(lanes.Width, first), Source)));
    }

    public void Store(Value? mask, Value[] fields)
    {
        var registers = new List<Node>();
        foreach (var field in fields)
            registers.AddRange(lanes.Registers(field));
        var sorted = lanes.Shuffles.Route([.. registers], [.. chunks.ConvertAll(chunk => chunk.Words)]);
        for (int c = 0; c < sorted.Length; c++)
        {
            var value = Narrow(vectors.As(typeof(int), sorted[c]));
            if (MaskOf(chunks[c], mask) is { } on)
                vectors.MaskedStore(AddressOf(chunks[c]), on, value);
            else
                lanes.Code.Store(origin, chunks[c].Offset,
                    lanes.Transfers.Extract(vectors.As(typeof(float), value), Methods.BytesOf(value.Type) / 4, 0, ChunkWords));
        }
    }

    private int ChunkWords => lanes.Width * unitBytes / 4;

    private bool TryAdd(WordPlace place)
    {
        if (chunks.Count == 0 || place.Offset >= chunks[^1].Offset + lanes.Width * unitBytes)
            chunks.Add(new Chunk(place.Offset, Lanes.Sequence(lanes.Width, -1, 0)));
        ref int word = ref chunks[^1].Words[(place.Offset - chunks[^1].Offset) / unitBytes];
        bool isFree = word < 0;
        word = place.Word;
        return isFree;
    }

    private Node AddressOf(Chunk chunk) => lanes.Ints.Add(origin, lanes.Code.Constant(typeof(nint), chunk.Offset));

    private Node? MaskOf(Chunk chunk, Value? mask)
    {
        var on = chunk.HasGaps ? vectors.Literal(Array.ConvertAll(chunk.Words, word => word < 0 ? 0 : -1)) : null;
        if (mask is not null)
        {
            int[] owners = Array.ConvertAll(chunk.Words, word => word < 0 ? -1 : word % fieldWords / words);
            var running = vectors.As(typeof(int), lanes.Shuffles.Pick(lanes.Registers(mask), owners));
            on = on is null ? running : vectors.And(on, running);
        }

        return on is null ? null : Narrow(on);
    }

    private Node LoadWhole(Chunk chunk)
    {
        var piece = lanes.Code.Load(Transfers.PieceType(ChunkWords), origin, chunk.Offset);
        return ChunkWords >= 4 ? piece : vectors.Call(typeof(Vector128), nameof(Vector128.CreateScalarUnsafe), piece);
    }

    private Node Widen(Node packed)
    {
        if (unitBytes == 4)
            return packed;
        packed = vectors.As(Methods.Stored(type), packed);
        if (lanes.Unit.X86 is { } x86)
            return vectors.Call(x86, lanes.Width == 16 ? nameof(Avx512F.ConvertToVector512Int32) : nameof(Avx2.ConvertToVector256Int32), packed);
        var wider = vectors.Call(nameof(Vector128.WidenLower), packed);
        return unitBytes == 2 ? wider : vectors.Call(nameof(Vector128.WidenLower), wider);
    }

    // The packed elements are at the start of the result.
    private Node Narrow(Node register)
    {
        if (unitBytes == 4)
            return register;
        if (lanes.Width == 16)
            return vectors.Call(typeof(Avx512F), unitBytes == 1 ? nameof(Avx512F.ConvertToVector128SByte) : nameof(Avx512F.ConvertToVector256Int16), register);
        var shorts = lanes.Width == 8
            ? vectors.Call(nameof(Vector128.Narrow), vectors.Half(register, 0), vectors.Half(register, 1))
            : vectors.Call(nameof(Vector128.Narrow), register, register);
        return unitBytes == 2 ? shorts : vectors.Call(nameof(Vector128.Narrow), shorts, shorts);
    }

    /// <summary>For each element from an offset on, its number among the words of the fields' registers, or -1 in a gap.</summary>
    private sealed class Chunk(long offset, int[] words)
    {
        public readonly long Offset = offset;
        public readonly int[] Words = words;

        public bool HasGaps => Array.IndexOf(Words, -1) >= 0;
    }
}
