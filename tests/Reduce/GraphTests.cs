namespace KernelDsl.Tests;

public sealed class GraphTests
{
    public static TheoryData<string> Devices => Targets.All;

    [Theory, MemberData(nameof(Devices))]
    public void A_recording_sees_new_data_and_variables_at_each_submit(string target)
    {
        var device = Targets.Get(target);
        int rows = Targets.MostElements(target) / 100;
        using Buffer<int> grid = device.Allocate<int>(rows, 100), columns = device.Allocate<int>(100), total = device.Allocate<int>(1);
        var scale = new Variable<int>(1);
        grid.Fill(9);
        using var graph = device.Record(() =>
        {
            Reduce.Sum(grid, axes: [0], into: columns);
            Scan.Inclusive(columns);
            Reduce.Sum(100, i => scale.Value * columns[i], into: total);
        });
        Assert.Equal([0], total.ToArray());

        for (int round = 1; round <= 3; round++)
        {
            grid.Fill(round);
            scale.Value = round + 1;
            graph.Submit();

            // This would disturb a graph that had let its scratch memory go.
            Assert.Equal(round * rows * 100, Reduce.Sum(grid));
            Assert.Equal([(round + 1) * round * rows * 5050], total.ToArray());
        }
    }

    [Fact]
    public void A_value_cannot_be_read_while_recording()
    {
        var device = TestDevices.Get(Backend.Cpu);
        using var buffer = device.Upload([1, 2, 3]);
        Assert.Contains("into:", Assert.ThrowsAny<InvalidOperationException>(() => device.Record(() => Reduce.Sum(buffer))).Message);
        Assert.Equal(6, Reduce.Sum(buffer));
    }

    [Theory, InlineData(32), InlineData(64)]
    public void A_gpus_plan_uses_subgroups_and_shared_memory(int subgroupSize)
    {
        using var device = Device.Dummy(new DeviceLimits { SubgroupSize = subgroupSize });
        using Buffer<float> x = device.Allocate<float>(1 << 24), total = device.Allocate<float>(1);
        using var graph = device.Record(() => Reduce.Sum(x.Length, i => x[i] * x[i], into: total));
        string glsl = graph.GetSource(Target.Glsl);
        Assert.Contains("subgroupShuffle", glsl);
        Assert.Contains("barrier()", glsl);
        Assert.DoesNotContain("atomicAdd", glsl);
    }

    [Theory, InlineData(Backend.Cpu), InlineData(Backend.Vulkan)]
    public void A_warm_reduction_allocates_nothing(Backend backend)
    {
        Requirement.Check(Device.List(backend).Count > 0, Device.WhyUnavailable(backend) ?? "");
        using var device = Device.Open(backend);
        using Buffer<float> grid = device.Allocate<float>(300, 300), columns = device.Allocate<float>(300);
        long least = long.MaxValue;
        for (int round = 0; round < 5; round++)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Reduce.Sum(grid, axes: [0], into: columns);
            Scan.Inclusive(columns);
            Reduce.Sum(grid);
            least = Math.Min(least, GC.GetAllocatedBytesForCurrentThread() - before);
        }

        Assert.Equal(0, least);
    }

    [Theory, MemberData(nameof(TestDevices.All), MemberType = typeof(TestDevices))]
    public void Threads_share_a_device(Backend backend) => Parallel.For(1, 7, value =>
    {
        using var buffer = TestDevices.Get(backend).Allocate<int>(Targets.MostElements(backend.ToString()));
        buffer.Fill(value);
        for (int round = 0; round < 3; round++)
            Assert.Equal(value * buffer.Length, Reduce.Sum(buffer));
    });
}
