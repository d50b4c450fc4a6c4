using static KernelDsl.Tests.Helpers;

namespace KernelDsl.Tests;

public class ThreadTests
{
    public static TheoryData<Backend> All => TestDevices.All;

    /// <summary>How many launches the long tests make: all 100,000 on the host, and on a driver what it does in a second or two.</summary>
    internal static int Launches(Backend backend) => TestDevices.IsFullRun ? 100_000 : backend switch
    {
        Backend.Cpu or Backend.Debug => 100_000,
        Backend.Cuda => 400,
        _ => 4_000,
    };

    [Theory, MemberData(nameof(All))]
    public void Eight_threads_share_a_device_a_shader_and_a_graph(Backend backend)
    {
        var device = TestDevices.Get(backend);
        var add = Shader.Create((Buffer<int> data, int amount) => data[Invocation.GlobalId.X] += amount, new ShaderOptions { WorkgroupSize = 4 });
        using var common = device.Allocate<int>(4);
        using var graph = device.Record(() => add.Run(common, 1));
        int rounds = Launches(backend) / 16;
        OnThreads(8, thread =>
        {
            using var own = device.Allocate<int>(4);
            for (int round = 1; round <= rounds; round++)
            {
                add.Run(own, thread);
                graph.Submit();
                if (round % 100 == 0 || round == rounds)
                    Assert.Equal(Enumerable.Repeat(round * thread, 4), own.ToArray());
            }
        });
        Assert.Equal(Enumerable.Repeat(8 * rounds, 4), common.ToArray());
    }

    [Theory, MemberData(nameof(All))]
    public void Ten_threads_that_first_run_one_lambda_together_compile_it_once(Backend backend)
    {
        using var device = ObservedDriver.Open(backend, out var driver);
        OnThreads(10, thread =>
        {
            using var own = device.Allocate<int>(50);
            device.For(50, i => own[i] = i + thread);
            Assert.Equal(Ramp(50, thread), own.ToArray());
        });
        Assert.Equal(backend == Backend.Debug ? 0 : 1, driver.Compilations);
    }

    [Fact]
    public void Kernels_may_be_evicted_while_other_threads_and_graphs_use_them()
    {
        using var device = ObservedDriver.Open(Backend.Cpu, out _);
        using var kept = device.Allocate<int>(1);
        var store = Shader.Create((Buffer<int> data, int value) => data[0] = Shader.Constant(value));
        using var graph = device.Record(() => store.Run(kept, -1));
        OnThreads(4, thread =>
        {
            using var own = device.Allocate<int>(1);
            for (int value = 0; value < Runtime.KernelCache.DefaultCapacity + 50; value++)
            {
                store.Run(own, value);
                Assert.Equal(value, own.ToArray()[0]);
            }
        });
        graph.Submit();
        Assert.Equal([-1], kept.ToArray());
    }
}
