namespace KernelDsl.Tests;

internal sealed class ReductionChecks(MpiWorld world)
{
    // Every rank draws the same values.
    private readonly Random random = new(1);

    public void Run()
    {
        foreach (int rows in (int[])[1, 2, 101])
        {
            Integers(rows);
            Floats(rows);
            InOrder(rows);
        }

        using var empty = world.Allocate<int>([0, 3]);
        Assert.Equal(1, DistributedReduce.Product(empty));
        Assert.Throws<ArgumentException>(() => DistributedReduce.Min(empty));
    }

    private void Integers(int rows)
    {
        using var buffer = Spread(rows, () => (2 * random.Next(-20, 0)) + 1, out int[] values);
        Assert.Equal(values.Sum(), DistributedReduce.Sum(buffer));
        Assert.Equal(values.Aggregate((a, b) => a * b), DistributedReduce.Product(buffer));
        Assert.Equal((values.Min(), values.Max()), (DistributedReduce.Min(buffer), DistributedReduce.Max(buffer)));
        Assert.Equal(values.Aggregate((a, b) => a & b), DistributedReduce.And(buffer));
        Assert.Equal(values.Aggregate((a, b) => a | b), DistributedReduce.Or(buffer));
        Assert.Equal(values.Aggregate((a, b) => a ^ b), DistributedReduce.Xor(buffer));
        Assert.Equal(values.IndexOf(values.Max()), DistributedReduce.ArgMax(buffer));

        var local = buffer.Local;
        Assert.Equal(values.Sum(value => value * value), DistributedReduce.Sum(world, local.Length, i => local[i] * local[i]));
        Assert.Equal(-values.Max(), DistributedReduce.Min(world, local.Length, i => -local[i]));
    }

    private void Floats(int rows)
    {
        using var buffer = Spread(rows, random.NextSingle, out float[] values);
        float sum = DistributedReduce.Sum(buffer);
        Assert.Equal(values.Sum(value => (double)value), sum, 1e-6 * sum);
        Assert.Single(world.AllGather(sum).Distinct());
        Assert.Equal(values.IndexOf(values.Min()), DistributedReduce.ArgMin(buffer));
        values[^2] = float.NaN;
        buffer.Scatter(values);
        Assert.Equal((float.NaN, values.Length - 2L), (DistributedReduce.Max(buffer), DistributedReduce.ArgMin(buffer)));
    }

    private void InOrder(int rows)
    {
        using var buffer = Spread(rows, () => Affine.Random(random), out var values);
        var (local, expected) = (buffer.Local, values.Aggregate(Affine.Then));
        Assert.Equal(expected, DistributedReduce.Aggregate(buffer, Affine.Identity, Affine.Then));
        Assert.Equal(expected, DistributedReduce.Aggregate(world, local.Length, i => local[i], Affine.Identity, (p, q) => Affine.Then(p, q)));
    }

    private DistributedBuffer<T> Spread<T>(int rows, Func<T> next, out T[] values)
        where T : unmanaged
    {
        var buffer = world.Allocate<T>([rows, 7]);
        buffer.Scatter(values = [.. Enumerable.Range(0, rows * 7).Select(_ => next())]);
        return buffer;
    }
}
