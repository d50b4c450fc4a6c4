namespace KernelDsl.Tests;

/// <summary>Each mistake reaches every rank as an exception, and leaves the job and its data as they were.</summary>
internal sealed class MistakeChecks(MpiWorld world)
{
    private bool IsLast => world.Rank == world.Size - 1;

    public void Run()
    {
        using DistributedBuffer<int> numbers = world.Allocate<int>([4]), others = world.Allocate<int>([4]);
        using DistributedBuffer<ComplexF> line = world.Allocate<ComplexF>([8]), grid = world.Allocate<ComplexF>([4, 4]);
        using var reals = world.Allocate<float>([1, 4]);
        numbers.Scatter([1, 2, 3, 4]);

        Assert.Throws<ArgumentException>("shape", () => world.Allocate<int>([]));
        Assert.Throws<ArgumentException>("shape", () => world.Allocate<int>([-1, 2]));
        Assert.Throws<ArgumentOutOfRangeException>("halo", () => world.Allocate<int>([2], halo: -1));
        Assert.Throws<ArgumentOutOfRangeException>("root", () => numbers.Gather(world.Size));
        Assert.Throws<InvalidOperationException>(() => numbers.ExchangeHalo());
        Assert.Throws<InvalidOperationException>(() => MpiWorld.Start());
        Assert.ThrowsAny<InvalidOperationException>(() => world.Device.Record(() => DistributedFft.Forward(grid)));
        Assert.Contains("two axes", Assert.Throws<ArgumentException>(() => DistributedFft.Forward(line)).Message);
        Assert.Contains("another buffer", Assert.Throws<ArgumentException>(() => DistributedFft.ForwardTransposed(grid, grid)).Message);
        Assert.Contains("[4, 4]", Assert.Throws<ArgumentException>(() => DistributedFft.InverseTransposed(grid, line)).Message);
        Assert.ThrowsAny<ArgumentException>(() => DistributedFft.Forward(reals));
        Assert.Throws<ArgumentException>(() => DistributedFft.Forward(world.Allocate<ComplexF>([4, 0])));

        FailsOnLastRank<ArgumentException>("has 3 values", () => numbers.Scatter([7, 8, 9], root: world.Size - 1));
        var local = numbers.Local;
        FailsOnLastRank<ShaderException>("out of range", () => DistributedReduce.Sum(world, local.Length + (IsLast ? 1 : 0), i => local[i]));
        if (world.Size > 1)
        {
            Disagree(() => world.Allocate<int>([4, IsLast ? 6 : 5]), "[4, 5]", "[4, 6]");
            Disagree(() => numbers.Gather(root: world.Rank), "root: 0", "root: 1");
            Disagree(() => DistributedReduce.Sum(IsLast ? others : numbers), "Sum(buffer");
            Disagree(IsLast ? world.Barrier : () => DistributedFft.Forward(grid), "Barrier", "Forward");
        }

        if (IsLast)
            others.Dispose();
        FailsOnLastRank<ObjectDisposedException>("disposed", () => others.Gather());
        Assert.Equal(10, DistributedReduce.Sum(numbers));
    }

    private static void Disagree(Action call, params string[] words)
    {
        string message = Assert.Throws<MpiException>(call).Message;
        Assert.All(words, word => Assert.Contains(word, message));
    }

    private void FailsOnLastRank<TException>(string cause, Action call)
        where TException : Exception
    {
        if (IsLast)
            Assert.Contains(cause, Assert.Throws<TException>(call).Message);
        else
            Disagree(call, $"Rank {world.Size - 1} failed", cause);
    }
}
