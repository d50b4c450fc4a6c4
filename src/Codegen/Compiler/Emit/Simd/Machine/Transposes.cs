using System.Runtime.Intrinsics.X86;

namespace KernelDsl.Codegen.Simd;

/// <summary>
/// Routes that only reorder the bits of a word's number, as transposing and interleaving do. Each step trades a bit of the register's number
/// for a bit of the lane's, where it can with one of x86's fixed shuffles, which need no indices and overwrite no input.
/// </summary>
internal sealed class Transposes(CodeBuilder code, Vectors vectors, Shuffles shuffles)
{
    private readonly int width = vectors.Unit.Width, laneBits = int.Log2(vectors.Unit.Width);

    /// <summary>Null for any other route. Sources that are not used and requests that repeat others are allowed.</summary>
    public Node[]? TryRoute(Node[] sources, int[][] requests)
    {
        if (vectors.Unit.X86 is null || requests.Length < 2)
            return null;
        var (distinct, used) = (new List<int[]>(), new List<int>());
        foreach (int[] request in requests)
        {
            if (!distinct.Exists(known => known.AsSpan().SequenceEqual(request)))
                distinct.Add(request);
            foreach (int word in request)
            {
                if (word < 0)
                    return null;
                if (!used.Contains(word / width))
                    used.Add(word / width);
            }
        }

        used.Sort();
        if (used.Count != distinct.Count || !int.IsPow2(used.Count) || BitOrder(distinct, used) is not { } wanted)
            return null;
        var routed = Route(Array.ConvertAll([.. used], source => sources[source]), wanted);
        return Array.ConvertAll(requests, request => routed[distinct.FindIndex(known => known.AsSpan().SequenceEqual(request))]);
    }

    // Takes each bit of a number from where it is in one order to where it is in another.
    private static int Translate(int number, int[] from, int[] to)
    {
        int result = 0;
        for (int bit = 0; bit < from.Length; bit++)
            result |= (number >> bit & 1) << Array.IndexOf(to, from[bit]);
        return result;
    }

    // For each bit of a result word's number, the bit of the source word's number that it is.
    private int[]? BitOrder(List<int[]> requests, List<int> used)
    {
        int Source(int word) => used.IndexOf(requests[word / width][word % width] / width) * width + requests[word / width][word % width] % width;
        int[] plain = Lanes.Sequence(int.Log2(used.Count * width), 0), order = Array.ConvertAll(plain, bit => int.Log2(Source(1 << bit)));
        bool fits = Array.TrueForAll(plain, bit => Array.IndexOf(order, bit) >= 0);
        for (int word = 0; fits && word < used.Count * width; word++)
            fits = Source(word) == Translate(word, order, plain);
        return fits ? order : null;
    }

    private Node[] Route(Node[] registers, int[] wanted)
    {
        int[] order = Lanes.Sequence(wanted.Length, 0);
        for (int left = Array.FindAll(wanted[..laneBits], bit => bit >= laneBits).Length; left > 0; left--)
        {
            var (shuffle, register, next) = Choose(order, wanted);
            if (left == 1 && width == 16 && !next.AsSpan(0, laneBits).SequenceEqual(wanted.AsSpan(0, laneBits)))
                (shuffle, next) = (null, [.. wanted[..laneBits], .. next[laneBits..]]);
            int apart = 1 << (register - laneBits);
            int Place(int word) => Translate(word, next, order) % width + (Translate(word, next, order) < width ? 0 : width);
            var indices = Array.ConvertAll([0, apart], half => shuffle is null ? Array.ConvertAll(Lanes.Sequence(width, half * width), Place) : null);
            registers = Array.ConvertAll(Lanes.Sequence(registers.Length, 0), i =>
            {
                var (a, b, half) = (registers[i & ~apart], registers[i | apart], (i & apart) == 0 ? 0 : 1);
                return shuffle is null ? shuffles.Permute(a, b, vectors.Literal(indices[half]!)) : Emit(shuffle, a, b, half);
            });
            order = next;
        }

        int[] within = Array.ConvertAll(Lanes.Sequence(width, 0), lane => Translate(lane, wanted, order));
        return Array.ConvertAll(Lanes.Sequence(registers.Length, 0), i => shuffles.Permute(registers[Translate(i * width, wanted, order) / width], within));
    }

    // The step that puts most lane bits where they belong, or where the next step will move them on. Every lane bit has a way out.
    private (Fixed? Shuffle, int Register, int[] Next) Choose(int[] order, int[] wanted)
    {
        Fixed[] choices =
        [
            new("Unpack", 1, 0), new("Shuffle", 1, 1, 0x44, 0xEE), new("Shuffle", 0, 1, 0x88, 0xDD),
            .. width == 8 ? [new("Permute2x128", 2, 2, 0x20, 0x31)] : (Fixed[])[new("Shuffle4x128", 3, 3, 0x44, 0xEE), new("Shuffle4x128", 2, 3, 0x88, 0xDD)],
        ];
        (Fixed? Shuffle, int Register, int[] Next) best = (null, 0, order);
        int most = -1;
        foreach (var shuffle in choices)
        {
            for (int register = laneBits; register < order.Length; register++)
            {
                if (Array.IndexOf(wanted, order[register]) >= laneBits || Array.IndexOf(wanted, order[shuffle.Leaves]) < laneBits)
                    continue;
                int[] next = [.. order];
                (next[register], next[shuffle.Leaves]) = (order[shuffle.Leaves], order[shuffle.Enters]);
                next[shuffle.Enters] = order[register];
                int score = (next[0] == wanted[1] ? 1 : 0) + (width == 16 && next[3] == wanted[2] ? 1 : 0);
                for (int bit = 0; bit < laneBits; bit++)
                    score += next[bit] == wanted[bit] ? 2 : 0;
                if (score > most)
                    (best, most) = ((shuffle, register, next), score);
            }
        }

        return best;
    }

    private Node Emit(Fixed shuffle, Node a, Node b, int half)
    {
        var owner = width == 16 ? typeof(Avx512F) : typeof(Avx);
        return shuffle.Low < 0
            ? vectors.Call(owner, shuffle.Name + (half == 0 ? "Low" : "High"), a, b)
            : vectors.Call(owner, shuffle.Name, a, b, code.Int(half == 0 ? shuffle.Low : shuffle.High));
    }

    /// <summary>A pair of instructions. One lane bit leaves for the register's number, and the bit that made room for the new one takes its place.</summary>
    private sealed record Fixed(string Name, int Leaves, int Enters, int Low = -1, int High = -1);
}
