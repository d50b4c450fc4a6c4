using KernelDsl.Codegen.Ir;
using KernelDsl.Runtime;

namespace KernelDsl.Tests;

/// <summary>The counter against kernels whose counts are known by hand.</summary>
public class CounterTests
{
    private const int Workgroups = 5, Threads = 64, Subgroups = Workgroups * Threads / 32;

    [Theory]
    [InlineData(1, 0, 4)]
    [InlineData(2, Subgroups, 8)]
    [InlineData(8, Subgroups, 32)]
    public void Strided_global_accesses_are_seen(int stride, int uncoalesced, int sectorsForEach)
    {
        var traffic = Count((code, data) => code.Store(new(data, StorageType.Float32, KernelBuilder.GlobalId() * stride), 1f));
        Assert.Equal(new Traffic { Passes = 1, DataBytes = Subgroups * 128, SectorBytes = Subgroups * sectorsForEach * 32, Uncoalesced = uncoalesced },
            traffic);
    }

    [Theory]
    [InlineData(1, 1, 0)]
    [InlineData(33, 1, 0)]
    [InlineData(2, 1, 1)]
    [InlineData(32, 1, 31)]
    [InlineData(2, 2, 0)]
    [InlineData(32, 2, 30)]
    public void Bank_conflicts_and_barriers_are_seen(int stride, int words, int conflictsForEach)
    {
        var traffic = Count((code, data) =>
        {
            var shared = new SharedMemory("tile", ScalarType.Float32, 64 * Threads);
            code.StoreRecord(shared.At(KernelBuilder.LocalId(), stride), [.. Enumerable.Repeat<Expression>(1f, words)]);
            code.Barrier();
            code.Store(new(data, StorageType.Float32, KernelBuilder.GlobalId()), code.Load("same", shared.At(0)));
        });
        Assert.Equal((1, Subgroups * (words + 1), Subgroups * conflictsForEach), (traffic.Barriers, traffic.SharedTurns, traffic.BankConflicts));
    }

    [Fact]
    public void Idle_lanes_move_nothing()
    {
        var traffic = Count((code, data) =>
            code.If(KernelBuilder.GlobalId() < 300, () => code.Store(new(data, StorageType.Float32, KernelBuilder.GlobalId()), 1f)));
        Assert.Equal(300 * sizeof(float), traffic.DataBytes);
    }

    private static Traffic Count(Action<KernelBuilder, BufferMemory> build) => CountingDriver.Count(TestDevices.NvidiaLike, device =>
    {
        using var data = device.Allocate<float>(8 * Workgroups * Threads);
        using var kernel = new GeneratedKernel(device, "known", new Int3(Threads), context => build(context.Code, context.Code.Buffer("data", sizeof(float))));
        kernel.Run(new Int3(Workgroups), [data.View]);
    });
}
