namespace KernelDsl.Tests;

/// <summary>A shape with some of its axes, and the plain loops that give the right answers for them.</summary>
internal sealed record Case(int[] Shape, int[] Axes)
{
    // Beside the sizes of vectors, subgroups, workgroups and chunks.
    private static readonly int[] Edges = [4, 8, 16, 32, 64, 128, 256, 512, 1024, 1280, 2048, 4096, 16384, 32768, 65536, 262144];

    public int Length => Product(Shape);

    public int[] ResultShape => [.. Shape.Where((_, axis) => !IsReduced(axis))];

    public static Case Random(Random random, int mostElements)
    {
        int[] shape = new int[random.Next(1, 6)];
        for (int axis = 0, room = mostElements; axis < shape.Length; room /= shape[axis++])
            shape[axis] = AwkwardLength(random, room);
        random.Shuffle(shape);
        int[] axes = [.. Enumerable.Range(0, shape.Length).Select(axis => random.Next(2) == 0 ? axis : axis - shape.Length)];
        random.Shuffle(axes);
        return new Case(shape, axes[..random.Next(1, shape.Length + 1)]);
    }

    public static int AwkwardLength(Random random, int most) => Math.Min(most, random.Next(3) switch
    {
        0 => random.Next(1, 20),
        1 => Edges[random.Next(Edges.Length)] + random.Next(-1, 2),
        _ => (int)Math.Pow(most, random.NextDouble()),
    });

    public T[] Values<T>(Func<T> next) => [.. Enumerable.Range(0, Length).Select(_ => next())];

    /// <summary>For each result, the flat indices that it comes from, in row-major order.</summary>
    public List<int>[] Groups()
    {
        List<int>[] groups = [.. Enumerable.Range(0, Product(ResultShape)).Select(_ => new List<int>())];
        bool[] isReduced = [.. Enumerable.Range(0, Shape.Length).Select(IsReduced)];
        for (int index = 0, length = Length; index < length; index++)
        {
            int group = 0;
            for (int axis = Shape.Length - 1, rest = index, stride = 1; axis >= 0; rest /= Shape[axis--])
            {
                if (!isReduced[axis])
                    (group, stride) = (group + (rest % Shape[axis] * stride), stride * Shape[axis]);
            }

            groups[group].Add(index);
        }

        return groups;
    }

    public TResult[] Reduce<T, TResult>(T[] values, Func<T[], TResult> reduce) =>
        Array.ConvertAll(Groups(), group => reduce([.. group.Select(index => values[index])]));

    public T[] Scan<T>(T[] values, T identity, Func<T, T, T> combine, bool inclusive)
    {
        var results = new T[values.Length];
        foreach (var group in Groups())
        {
            var running = identity;
            foreach (int index in group)
            {
                var next = combine(running, values[index]);
                (results[index], running) = (inclusive ? next : running, next);
            }
        }

        return results;
    }

    /// <summary>Compares a new buffer with the answer, and disposes it.</summary>
    public void Expect<T>(T[] expected, Buffer<T> actual, string what)
        where T : unmanaged
    {
        using (actual)
        {
            Assert.Equal(ResultShape, actual.Shape);
            Expect(expected, actual.ToArray(), what);
        }
    }

    public void Expect<T>(T[] expected, T[] actual, string what)
    {
        int same = expected.AsSpan().CommonPrefixLength(actual);
        if (same < expected.Length)
            Assert.Fail($"{what} of {typeof(T).Name} {this}: element {same} is {actual[same]}, not {expected[same]}.");
    }

    public override string ToString() => $"[{string.Join(", ", Shape)}] along [{string.Join(", ", Axes)}]";

    private static int Product(int[] sizes) => sizes.Aggregate(1, (product, size) => product * size);

    private bool IsReduced(int axis) => Axes.Contains(axis) || Axes.Contains(axis - Shape.Length);
}
