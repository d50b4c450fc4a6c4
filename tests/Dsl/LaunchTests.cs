using static KernelDsl.Tests.Helpers;

namespace KernelDsl.Tests;

public class LaunchTests
{
    private static readonly Shader<Buffer<int>, int> Add = Shader.Create((Buffer<int> data, int amount) => data[Invocation.GlobalId.X] += amount);

    private static readonly Shader<Buffer<int>> Number = Shader.Create((Buffer<int> data) =>
    {
        var id = Invocation.GlobalId;
        data[id.Z, id.Y, id.X] += (id.Z * data.Size(1) + id.Y) * data.Size(2) + id.X + 1;
    });

    public static TheoryData<Backend> All => TestDevices.All;

    public static TheoryData<Backend> Host => HostBackends;

    [Theory, MemberData(nameof(All))]
    public void For_visits_each_index_once(Backend backend)
    {
        var device = TestDevices.Get(backend);
        using var line = device.Allocate<int>(700);
        using var plane = device.Allocate<int>(13, 37);
        using var block = device.Allocate<int>(3, 5, 7);
        foreach (int count in new[] { 0, 601 })
            device.For(count, i => line[i] += i + 1);
        device.For(13, 37, (y, x) => plane[y, x] += y * 37 + x + 1);
        device.For(3, 5, 7, (z, y, x) => block[z, y, x] += z * 35 + y * 7 + x + 1);
        Assert.Equal([.. Ramp(601, 1), .. new int[99]], line.ToArray());
        Assert.Equal(Ramp(13 * 37, 1), plane.ToArray());
        Assert.Equal(Ramp(105, 1), block.ToArray());
    }

    [Theory, MemberData(nameof(All))]
    public void Launches_past_a_drivers_counts_visit_each_index_once(Backend backend)
    {
        // ILGPU's CPU accelerator would take minutes. The simulated GPU below covers splitting for its limits.
        int length = backend == Backend.Cuda ? 25_000 : 25_000_000, rows = backend == Backend.Cuda ? 1024 : 65_536;
        var device = TestDevices.Get(backend);
        using var line = device.Allocate<int>(length);
        using var column = device.Allocate<int>(rows, 1);
        Add.Run(line, 1);
        device.For(rows, 1, (y, x) => column[y, x] += y + 1, new ShaderOptions { WorkgroupSize = 1 });
        Assert.Equal(-1, line.ToArray().AsSpan().IndexOfAnyExcept(1));
        Assert.Equal(Ramp(rows, 1), column.ToArray());
    }

    [Fact]
    public void A_launch_that_is_split_on_every_axis_keeps_its_ids_and_counts()
    {
        using var device = Device.FromDriver(new SimulatedGpu("tiny", new DeviceLimits { MaxWorkgroupCount = (2, 3, 2) }));
        using var block = device.Allocate<int>(5, 29, 70);
        using var counts = device.Allocate<int>(5, 7, 3);
        Number.Run(block);
        var count = Shader.Create(() =>
            counts[Workgroup.Id.Z, Workgroup.Id.Y, Workgroup.Id.X] += Workgroup.Count.X * 100 + Workgroup.Count.Y * 10 + Workgroup.Count.Z,
            new ShaderOptions { WorkgroupSize = 1 });
        using var graph = device.Record(() => count.Run(Launch.Workgroups(3, 7, 5)));
        graph.Submit();
        Assert.Equal(Ramp(block.Length, 1), block.ToArray());
        Assert.All(counts.ToArray(), value => Assert.Equal(375, value));
        Assert.Single(graph.Profile().Steps);
    }

    [Theory, MemberData(nameof(Host))]
    public void Run_covers_the_first_buffer_along_the_axes_that_the_shader_reads(Backend backend)
    {
        var addRow = Shader.Create((Buffer<int> data) =>
        {
            var id = Invocation.GlobalId;
            data[id.Y * data.Size(-1) + id.X] += 10 * id.Y;
        });
        foreach (var (layers, rows, columns) in new[] { (2, 3, 5), (70, 1, 9), (2, 70, 3), (0, 3, 5) })
        {
            using var block = TestDevices.Get(backend).Allocate<int>(layers, rows, columns);
            Number.Run(block);
            Add.Run(block, 1000);
            addRow.Run(block);
            Assert.Equal(Ramp(block.Length).Select(i => i + 1001 + 10 * (i / columns)), block.ToArray());
        }
    }

    [Theory, MemberData(nameof(All))]
    public void A_view_may_start_at_any_element(Backend backend)
    {
        using var buffer = TestDevices.Get(backend).Allocate<int>(200);
        int[] expected = new int[200];
        foreach (int start in new[] { 0, 1, 3, 4, 64, 65, 190 })
        {
            Add.Run(buffer.Slice(start, 10), start + 1);
            for (int i = start; i < start + 10; i++)
                expected[i] += start + 1;
        }

        Assert.Equal(expected, buffer.ToArray());
    }

    [Theory, MemberData(nameof(All))]
    public void An_empty_buffer_has_length_zero_in_a_shader(Backend backend)
    {
        var device = TestDevices.Get(backend);
        using var empty = device.Allocate<float>(0);
        using var result = device.Upload([7]);
        var measure = Shader.Create((Buffer<int> length, Buffer<float> data) => length[0] = data.Length + (data.Length > 0 ? (int)data[0] : 0));
        measure.Run(result, empty);
        Assert.Equal([0], result.ToArray());
    }

    [Theory, MemberData(nameof(All))]
    public void A_shader_with_a_barrier_runs_whole_workgroups_over_shared_memory(Backend backend)
    {
        var reverse = Shader.Create((Buffer<int> data) =>
        {
            Span<int> first = Workgroup.Shared<int>(8), second = Workgroup.Shared<int>(8);
            int lane = Invocation.LocalIndex;
            first[lane] = Invocation.GlobalId.X;
            Workgroup.Barrier();
            second[lane] = first[7 - lane];
            Workgroup.Barrier();
            data[Invocation.GlobalId.X] = second[lane ^ 1] + 100 * first[0];
        }, new ShaderOptions { WorkgroupSize = 8 });
        using var buffer = TestDevices.Get(backend).Allocate<int>(32);
        reverse.Run(Launch.Invocations(17), buffer);
        Assert.Equal(Ramp(32).Select(i => i < 24 ? (i ^ 6) + 100 * (i & ~7) : 0), buffer.ToArray());
    }

    [Theory, MemberData(nameof(All))]
    public void Eight_parameters_of_mixed_sizes_arrive_beyond_the_inline_limit(Backend backend)
    {
        var mix = Shader.Create((byte a, Buffer<double> result, double b, System.Numerics.Matrix4x4 c, bool d, (byte, long, short) e,
            System.Numerics.Matrix4x4 f, short g) => result[0] = a + b + c.M44 + (d ? 8 : 0) + e.Item1 + e.Item2 + e.Item3 + f.M43 + g);
        using var sum = TestDevices.Get(backend).Allocate<double>(1);
        mix.Run(1, sum, 2, new() { M44 = 4 }, true, (16, 1L << 40, -32), new() { M43 = 64 }, -128);
        Assert.Equal([(1L << 40) + 1 + 2 + 4 + 8 + 16 - 32 + 64 - 128], sum.ToArray());
    }

    [Theory, MemberData(nameof(Host))]
    public void Wrong_launches_are_refused_by_name_and_change_nothing(Backend backend)
    {
        var device = TestDevices.Get(backend);
        using var other = TestDevices.Open(Backend.Cpu);
        using var buffer = device.Upload(Ramp(4));
        using var foreign = other.Allocate<int>(4);
        var gone = device.Allocate<int>(4);
        gone.Dispose();
        var copy = Shader.Create((Buffer<int> to, Buffer<int> from) => to[Invocation.GlobalId.X] = from[Invocation.GlobalId.X]);

        Assert.Throws<ArgumentNullException>("from", () => copy.Run(buffer, null!));
        Assert.Throws<ArgumentException>("from", () => copy.Run(buffer, foreign));
        Assert.Throws<ArgumentException>("to", () => copy.Run(Launch.Invocations(4).On(other), buffer, foreign));
        Assert.Equal("from", Assert.Throws<ObjectDisposedException>(() => copy.Run(buffer, gone)).ObjectName);
        Assert.Throws<ArgumentException>("data", () => Number.Run(buffer));
        Assert.Throws<ArgumentOutOfRangeException>("count", () => device.For(-1, i => buffer[i] = 0));
        Assert.Throws<ArgumentOutOfRangeException>("y", () => Launch.Workgroups(1, -1));
        Assert.Throws<ArgumentOutOfRangeException>(() => Add.Run(Launch.Workgroups(int.MaxValue), buffer, 1));
        Assert.Throws<ArgumentOutOfRangeException>(() => new ShaderOptions { WorkgroupSize = (16, 0) });
        Assert.Contains("Launch.Invocations", Assert.Throws<InvalidOperationException>(() => Shader.Create((int x) => { }).Run(1)).Message);
        Assert.Contains("WorkgroupSize", Assert.Throws<ShaderCompilationException>(() =>
            device.For(4, i => buffer[i] = 0, new ShaderOptions { WorkgroupSize = (1024, 1024, 64) })).Message);
        var waitForAll = Shader.Function(() => Workgroup.Barrier());
        Assert.Contains("Shader.Create", Assert.Throws<ShaderCompilationException>(() => device.For(4, i => waitForAll())).Message);
        Assert.Equal(Ramp(4), buffer.ToArray());
    }

    [Fact]
    public void A_buffer_past_the_binding_limit_is_refused_by_name_but_can_be_filled_and_sliced()
    {
        using var device = Device.FromDriver(new SimulatedGpu("small", new DeviceLimits { MaxBufferSize = 4096 }, bindingAlignment: 256));
        using var buffer = device.Allocate<int>(3000);
        Assert.Contains("MaxBufferSize", Assert.Throws<ArgumentException>("data", () => Add.Run(buffer, 1)).Message);
        buffer.Slice(1, 2999).Fill(5);
        Add.Run(buffer.Slice(2048, 952), 1);
        Assert.Equal(Ramp(3000).Select(i => i == 0 ? 0 : i < 2048 ? 5 : 6), buffer.ToArray());
    }

    [Fact]
    public void An_unaligned_view_whose_fields_outnumber_an_int_is_refused()
    {
        using var device = Device.Dummy();
        using var pairs = device.Allocate<(byte Low, byte High)>(1_500_000_000);
        var clear = Shader.Create((Buffer<(byte Low, byte High)> data) => data[Invocation.GlobalId.X].High = 0);
        clear.Run(pairs);
        Assert.Contains("multiple", Assert.Throws<ArgumentException>("data", () => clear.Run(pairs.Slice(1, pairs.Length - 1))).Message);
    }

    [Fact]
    public void Default_workgroups_fit_the_smallest_devices()
    {
        foreach (var device in new[] { TestDevices.VulkanMinimum, TestDevices.NvidiaLike, TestDevices.AmdLike })
        {
            using var block = device.Allocate<int>(2, 70, 3);
            Number.Run(block);
            Add.Run(block, 1);
            Assert.Equal(Ramp(420, 2), block.ToArray());
        }
    }
}
