using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace KernelDsl.Codegen.Simd;

/// <summary>
/// Moves 32-bit words between registers in patterns known at compile time. Word <c>w</c> of source <c>s</c> is numbered
/// <c>s * width + w</c>, and -1 means that any word will do. Results are vectors of float, whatever the bits mean.
/// </summary>
internal sealed class Shuffles(CodeBuilder code, Vectors vectors)
{
    private readonly int width = vectors.Unit.Width;

    /// <summary>One register for each request. A transpose of n registers takes n log n two-source permutes.</summary>
    public Node[] Route(Node[] sources, int[][] requests)
    {
        sources = Array.ConvertAll(sources, source => vectors.As(typeof(float), source));
        return new Transposes(code, vectors, this).TryRoute(sources, requests) ?? Route(sources, 0, sources.Length, requests);
    }

    public Node Pick(Node[] sources, int[] request) => Route(sources, [request])[0];

    /// <summary>Words of one register, by indices that are in range and known only at run time.</summary>
    public Node Permute(Node source, Node indices) => vectors.Unit.Bytes switch
    {
        64 => vectors.Call(typeof(Avx512F), nameof(Avx512F.PermuteVar16x32), vectors.As(typeof(float), source), indices),
        32 => vectors.Call(typeof(Avx2), nameof(Avx2.PermuteVar8x32), vectors.As(typeof(float), source), indices),
        _ => vectors.Call(nameof(Vector128.Shuffle), vectors.As(typeof(float), source), indices),
    };

    /// <summary>The same from two registers, with AVX-512 only.</summary>
    public Node Permute(Node lower, Node upper, Node indices) =>
        vectors.Call(typeof(Avx512F), nameof(Avx512F.PermuteVar16x32x2), lower, indices, upper);

    // Each half of the sources first packs what several requests want of it into one register, so that no permute is mostly wasted.
    private Node[] Route(Node[] sources, int first, int end, int[][] requests)
    {
        var results = new Node[requests.Length];
        int middle = (first + end + 1) / 2;
        var (lower, upper) = (new Side(first * width, middle * width, width), new Side(middle * width, end * width, width));
        var (fromLower, fromUpper) = (new int[requests.Length], new int[requests.Length]);
        bool pending = false;
        for (int i = 0; i < requests.Length; i++)
        {
            if (Direct(sources, requests[i]) is { } direct)
                results[i] = direct;
            else
                (fromLower[i], fromUpper[i], pending) = (lower.Take(requests[i]), upper.Take(requests[i]), true);
        }

        if (!pending)
            return results;
        var (lowerPacks, upperPacks) = (Route(sources, first, middle, lower.Finish()), Route(sources, middle, end, upper.Finish()));
        for (int i = 0; i < requests.Length; i++)
        {
            var (a, b) = (fromLower[i], fromUpper[i]);
            results[i] ??= a < 0 ? upperPacks[b] : b < 0 ? lowerPacks[a] : Permute(lowerPacks[a], upperPacks[b], Array.ConvertAll(
                requests[i], word => word < 0 ? -1 : word < middle * width ? lower.Find(a, word) : width + upper.Find(b, word)));
        }

        return results;
    }

    private Node? Direct(Node[] sources, int[] request)
    {
        int a = -1, b = -1;
        foreach (int word in request)
        {
            int source = word / width;
            if (word < 0 || source == a || source == b)
                continue;
            if (b >= 0)
                return null;
            (a, b) = a < 0 ? (source, b) : (a, source);
        }

        var indices = Array.ConvertAll(request, word => word < 0 ? -1 : word % width + (word / width == a ? 0 : width));
        return b < 0 ? Permute(sources[Math.Max(a, 0)], indices) : Permute(sources[a], sources[b], indices);
    }

    public Node Permute(Node source, int[] indices)
    {
        var filled = Filled(indices);
        for (int i = 0; i < width; i++)
        {
            if (filled[i] != i)
                return Permute(source, vectors.Literal(filled));
        }

        return source;
    }

    private Node Permute(Node a, Node b, int[] indices)
    {
        if (width == 16)
            return Permute(a, b, vectors.Literal(Filled(indices)));

        a = Permute(a, Array.ConvertAll(indices, index => index < width ? index : -1));
        b = Permute(b, Array.ConvertAll(indices, index => index < width ? -1 : index - width));
        if (width == 4)
            return vectors.Select(vectors.Literal(Array.ConvertAll(indices, index => index < width ? -1 : 0)), a, b);
        int control = 0;
        for (int i = 0; i < width; i++)
            control |= indices[i] < width ? 0 : 1 << i;
        return vectors.Call(typeof(Avx), nameof(Avx.Blend), a, b, code.Int(control));
    }

    private static int[] Filled(int[] indices)
    {
        var filled = new int[indices.Length];
        for (int i = 0; i < filled.Length; i++)
            filled[i] = indices[i] < 0 ? i : indices[i];
        return filled;
    }

    /// <summary>The registers that one half of the sources is asked for.</summary>
    private sealed class Side(int firstWord, int endWord, int width)
    {
        private readonly List<int[]> packs = [];
        private int[]? open;
        private int openIndex, used;

        /// <summary>Which pack will hold this side's share of a request, or -1 if it has none.</summary>
        public int Take(int[] request)
        {
            var share = Array.FindAll(request, word => word >= firstWord && word < endWord);
            if (share.Length == 0)
                return -1;
            if (share.Length == Array.FindAll(request, word => word >= 0).Length)
                return Add(request);

            int start = share[0] / width * width;
            if (Array.TrueForAll(share, word => word >= start && word < start + width))
                return Add(Lanes.Sequence(width, start));
            if (open is null || used + share.Length > width)
                Open();
            foreach (int word in share)
                open![used++] = word;
            return openIndex;
        }

        public int[][] Finish() => [.. packs];

        public int Find(int pack, int word) => Array.IndexOf(packs[pack], word);

        private void Open()
        {
            (open, used) = (Lanes.Sequence(width, -1, 0), 0);
            openIndex = Add(open);
        }

        private int Add(int[] pack)
        {
            packs.Add(pack);
            return packs.Count - 1;
        }
    }
}
