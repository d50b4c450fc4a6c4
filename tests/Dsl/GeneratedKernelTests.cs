using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Linking;
using KernelDsl.Runtime;
using static KernelDsl.Tests.Helpers;

namespace KernelDsl.Tests;

public class GeneratedKernelTests
{
    public static TheoryData<Backend> All => TestDevices.All;

    [Theory, MemberData(nameof(All))]
    public void A_hooks_captures_come_after_the_kernels_own_and_a_graph_outlives_the_kernel(Backend backend)
    {
        var device = TestDevices.Get(backend);
        using var source = device.Upload(Ramp(8));
        using var result = device.Allocate<int>(8);
        int scale = 2;
        var hook = Closure.Of(Shader.Function((int i) => source[i] * scale), default);
        var kernel = MapWithOffset(device);

        kernel.Prepare(new Int3(2), [result.View], 100, hook);
        Assert.Equal(new int[8], result.ToArray());
        kernel.Run(new Int3(2), [result.View], 100, hook);
        Assert.Equal(Ramp(8).Select(i => 100 + 2 * i), result.ToArray());

        scale = 3;
        using var graph = device.Record(() => kernel.Run(new Int3(2), [result.View], 200, hook));
        kernel.Dispose();
        graph.Submit();
        Assert.Equal(Ramp(8).Select(i => 200 + 3 * i), result.ToArray());
        Assert.Same(device, hook.FindDevice());
    }

    [Fact]
    public void Too_few_buffers_or_arguments_are_reported_as_our_bug()
    {
        var device = TestDevices.Get(Backend.Cpu);
        using var result = device.Allocate<int>(4);
        using var kernel = MapWithOffset(device);
        var hook = Closure.Of(Shader.Function((int i) => i), default);
        Assert.Throws<InternalCompilerException>(() => kernel.Run(new Int3(1), [], 1, hook));
        Assert.Throws<InternalCompilerException>(() => kernel.Run(new Int3(1), [result.View], hook));
    }

    [Fact]
    public void Set_up_work_runs_at_once_inside_a_recording_and_attachments_end_with_the_device()
    {
        var device = TestDevices.Open(Backend.Cpu);
        var table = device.Attached(static owner => owner.Allocate<int>(1));
        using var graph = device.Record(() =>
        {
            using (device.PauseRecording())
                table.Fill(4);
            table.Fill(0);
        });
        Assert.Equal([4], device.Attached<Buffer<int>>(_ => throw new InvalidOperationException()).ToArray());
        device.Dispose();
        Assert.True(table.IsDisposed);
    }

    private static GeneratedKernel MapWithOffset(Device device) => new(device, "map", new Int3(4), context =>
    {
        var value = context.Linker.Call(context.Hook(0), DataValue.Of(KernelBuilder.GlobalId())).Scalars[0];
        var result = context.Code.Buffer("result", sizeof(int));
        context.Code.Store(new Address(result, StorageType.Int32, KernelBuilder.GlobalId()), value + context.Code.Argument("offset", ScalarType.Int32));
    });
}
