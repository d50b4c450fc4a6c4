using System.Numerics;
using System.Runtime.CompilerServices;
using static KernelDsl.Tests.Samples.SampleCatalog;

namespace KernelDsl.Tests.Samples;

public static class SpanSamples
{
    private static readonly int[] Primes = [2, 3, 5, 7, 11, 13, 17, 19];
    private static readonly float[] Computed = [.. Enumerable.Range(0, 8).Select(i => i * 0.3f)];
    private static readonly (int X, sbyte Y)[] Steps = [(1, 0), (0, 1), (-1, 0), (0, -1)];
    private static readonly Vector3[] Corners = [new(1, 2, 3), new(4, 5, 6)];
    private static readonly bool[] Switches = [true, false];
    private static readonly DayOfWeek[] Days = [DayOfWeek.Friday, DayOfWeek.Monday];

    private static ReadOnlySpan<byte> Bytes => [200, 1, 255, 7];

    private static ReadOnlySpan<double> Older => new double[] { 0.5, 1.5 };

    public static Sample Tables() => Shader.Function(long (int x) =>
    {
        long total = 0;
        foreach (int prime in Primes)
            total += x % prime;
        foreach (var (dx, dy) in Steps)
            total = total * 3 + dx * x + dy;
        foreach (long widened in Bytes)
            total += widened;
        int[] alias = Primes;
        return Mix(total, Primes[x & 7], Primes[^((x & 3) + 1)], Primes.Length,
            Bits(Computed[(uint)x % 8]), Steps[x & 3].Y, Bits(Corners[x & 1].LengthSquared()),
            Bit(Switches[x & 1]), (int)Days[x & 1L], Bytes[x & 3], Bits(Older[x & 1]), Sum(Primes), alias[1], Sum(Primes.AsSpan(2, x & 3)));
    });

    public static Sample RangesAndIndices() => Shader.Function(long (int x) =>
    {
        Span<int> values = stackalloc int[] { x, 2, 3, 4, 5, 6 };
        int n = x & 3;
        values[^1] += 10;
        values[^(n + 1)]++;
        values[1..][n..^1][0] *= 3;
        ReadOnlySpan<int> view = values;
        return Mix(Sum(values[n..]), Sum(view[..^n]), Sum(values[n..(n + 2)]),
            Sum(values[..]), Sum(view.Slice(n, 1)), values[n..n].Length, Bit(values[..n].IsEmpty));
    });

    public static Sample FillingAndCopying() => Shader.Function(long (int x) =>
    {
        Span<int> a = stackalloc int[6], b = stackalloc[] { 1, 2, 3, 4, 5, x };
        a.Fill(x);
        a[(x & 3)..].Clear();
        b[..3].CopyTo(b[(x & 1)..]);
        b[3..].CopyTo(b[2..]);
        Primes.AsSpan(0, 2).CopyTo(a[4..]);
        foreach (ref int item in b)
            item += a[1];
        (b[0], b[x & 3]) = (b[x & 3], b[0]);
        return Mix(Sum(a), Sum(b));
    });

    public static Sample SearchingAndSorting() => Shader.Function(long (int x) =>
    {
        Span<int> values = [x % 7, 3, -x, x % 4, 3, 9];
        long found = Mix(values.IndexOf(3), values.LastIndexOf(3), Bit(values.Contains(2)),
            values.Count(3), Bit(Primes.Contains(x)), Bit(values[..2].SequenceEqual([3, 3])));
        values[1..].Reverse();
        long reversed = Sum(values);
        values.Sort();
        Span<float> reals = [x, x % 3 == 0 ? float.NaN : 2, -1.5f];
        reals.Sort();
        return Mix(found, reversed, Sum(values), Bits(reals[0]), Bits(reals[1]), reals.IndexOf(float.NaN));
    });

    public static Sample ParamsAndCollectionExpressions() => Shader.Function(long (int x) =>
    {
        int k = x;
        ReadOnlySpan<int> none = [], some = [k++, k++, k++];
        ReadOnlySpan<Vector2> points = [new(1, 2), new(x, 4)];
        return Mix(Sum(), Sum(x), Sum(1, 2, 3), Sum(none), Sum(some), Sum([x, 5]), Sum(x > 0 ? [1, 2] : [x]), Bits(points[x & 1].X), Sum(default));
    });

    public static Sample SpansThatMove() => Shader.Function(long (int x) =>
    {
        Span<int> rest = [1, 2, 3, 4, 5, x];
        long total = 0;
        while (rest.Length > (x & 3))
        {
            total = total * 5 + rest[0];
            rest = rest[1..];
        }

        Span<int> pair = [x, 1];
        Advance(ref pair);
        return Mix(total, Sum(rest), Sum(Tail(pair)), pair[0]);

        static Span<int> Tail(Span<int> all) => all.IsEmpty ? all : all[1..];
        static void Advance(scoped ref Span<int> span) => span = span[1..];
    });

    public static Sample SpansThatSwap() => Shader.Function(long (int x) =>
    {
        Span<int> source = [x, 1, 2, 3], target = stackalloc int[4];
        for (int pass = 0; pass < x % 6; pass++)
        {
            for (int i = 0; i < 4; i++)
                target[i] = source[i] + source[(i + 1) & 3];
            var used = source;
            source = target;
            target = used;
        }

        scoped ReadOnlySpan<int> chosen;
        if (x > 20)
            chosen = Primes;
        else
            chosen = target[1..];
        return Mix(Sum(source), Sum(target), Sum(chosen));
    });

    public static Sample FreshMemoryInEachRound() => Shader.Function(long (int x) =>
    {
        long total = 0;
        for (int i = 0; i < 3; i++)
            total += Count(x + i) + Sum([i, x]);
        return total;

        static int Count(int value)
        {
            Span<byte> counts = stackalloc byte[4];
            counts[value & 3] += 200;
            counts[value & 1] += 100;
            return counts[0] + 2 * counts[1] + 3 * counts[2];
        }
    });

    public static Sample SpansOfStructs() => Shader.Function(long (int x) =>
    {
        Span<Entry> entries = stackalloc Entry[3];
        entries[x & 1].Weight.Y = x;
        entries[2] = entries[1] with { Used = true };
        entries[x & 2].Use();
        ref var first = ref entries[0];
        first.Count--;
        long total = 0;
        foreach (var entry in entries)
        {
            entry.Use();
            total = Mix(total, entry.Count, Bit(entry.Used), Bits(entry.Weight.Y));
        }

        return total;
    });

    public static Sample InlineArrays() => Shader.Function(long (int x) =>
    {
        var row = new Four<int>();
        row[x & 3] = x;
        row[^1]++;
        Four<Four<int>> grid = default;
        grid[x & 1] = row;
        grid[1][x & 2] -= 7;
        foreach (ref int item in row)
            item *= 2;
        Span<int> view = grid[0];
        view[1..].Fill(x & 1);
        var copy = grid;
        copy[0][0] = 99;
        return Mix(Sum(row), Sum(grid[0]), Sum(grid[1]), Sum(row[1..3]), copy[x & 1][0], Bit(row is var same && same[0] == 0));
    });

    private static long Sum(params ReadOnlySpan<int> values)
    {
        long total = 0;
        for (int i = 0; i < values.Length; i++)
            total = total * 31 + values[i];
        return total;
    }

    private struct Entry
    {
        public Vector2 Weight;
        public short Count;
        public bool Used;

        public void Use() => (Count, Used) = ((short)(Count + 5), !Used);
    }

    [InlineArray(4)]
    private struct Four<T>
    {
        private T element;
    }
}
