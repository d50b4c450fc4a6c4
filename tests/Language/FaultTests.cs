namespace KernelDsl.Tests.Language;

/// <summary>What .NET would throw for is a ShaderException, touches no memory, and leaves the device usable.</summary>
[Trait("Rerun", "Always")]
public sealed class FaultTests
{
    public static TheoryData<Backend> Backends => TestDevices.All;

    [Theory, MemberData(nameof(Backends))]
    public void Division_faults_where_dotnet_throws(Backend backend)
    {
        using var device = TestDevices.Open(backend);
        var divide = Shader.Function(((int A, int B) p) => p.A / p.B);
        Assert.Contains("zero", Assert.Throws<ShaderException>(() => Agreement.Run(device, [(4, 2), (5, 0)], divide)).Message, StringComparison.Ordinal);
        Assert.Throws<ShaderException>(() => Agreement.Run(device, [(int.MinValue, -1)], divide));
        Agreement.Check(device, [(int.MinValue, 1), (7, -1)], divide);
    }

    [Theory, MemberData(nameof(Backends))]
    public void Checked_arithmetic_faults_exactly_where_it_overflows(Backend backend)
    {
        using var device = TestDevices.Open(backend);
        var compute = Shader.Function(((int Kind, long A, long B) p) => checked(p.Kind switch
        {
            0 => (int)p.A + (int)p.B,
            1 => (uint)p.A - (uint)p.B,
            2 => p.A * p.B,
            3 => (byte)p.A,
            _ => (int)(p.A * 0.5),
        }));
        Agreement.Check(device,
            [(0, int.MaxValue - 1, 1), (1, 5, 5), (2, -1, long.MaxValue), (2, 1L << 31, -1L << 32), (3, 255, 0), (4, -4294967297, 0)], compute);
        foreach (var input in new (int, long,
            long)[] { (0, int.MaxValue, 1), (1, 4, 5), (1, -1, 0), (2, -1, long.MinValue), (2, 1L << 32, 1L << 31), (3, 256, 0), (4, 1L << 32, 0) })
        {
            Assert.Throws<OverflowException>(() => compute(input));
            Assert.Throws<ShaderException>(() => Agreement.Run(device, [input], compute));
        }
    }

    [Theory, MemberData(nameof(Backends))]
    public void A_fault_between_barriers_neither_hangs_nor_writes_outside_its_view(Backend backend)
    {
        using var device = TestDevices.Open(backend);
        using var whole = device.Allocate<int>(128);
        var rotate = Shader.Create((Buffer<int> target, int shift) =>
        {
            Span<int> tile = Workgroup.Shared<int>(16);
            int lane = Invocation.LocalIndex;
            for (int round = 0; round < 2; round++)
            {
                tile[lane] = lane + 1;
                Workgroup.Barrier();
                target[lane + shift] = tile[15 - lane];
                Workgroup.Barrier();
            }
        }, new ShaderOptions { WorkgroupSize = 16 });

        var fault = Assert.Throws<ShaderException>(() =>
        {
            rotate.Run(Launch.Workgroups(1), whole.Slice(0, 16), 1);
            device.Wait();
        });
        Assert.Contains("FaultTests.cs", fault.Message, StringComparison.Ordinal);
        Assert.Contains("target", fault.Message, StringComparison.Ordinal);
        Assert.Equal(new int[112], whole.ToArray()[16..]);

        rotate.Run(Launch.Workgroups(1), whole, 2);
        Assert.Equal(Enumerable.Range(1, 16).Reverse(), whole.ToArray()[2..18]);
    }

    [Theory, MemberData(nameof(Backends))]
    public void A_search_that_runs_off_the_end_stops_there(Backend backend)
    {
        using var device = TestDevices.Open(backend);
        using var zeros = device.Allocate<int>(10);
        var fault = Assert.Throws<ShaderException>(() => Agreement.Run(device, [0, 3], Shader.Function((int i) =>
        {
            while (zeros[i] == 0)
                i++;
            return i;
        })));
        Assert.Contains("10", fault.Message, StringComparison.Ordinal);
    }

    [Theory, MemberData(nameof(Backends))]
    public void Spans_are_checked_like_buffers(Backend backend)
    {
        using var device = TestDevices.Open(backend);
        var read = Shader.Function((int n) =>
        {
            Span<int> values = [1, 2, 3, 4];
            return values.Slice(n / 10, 2)[n % 10];
        });
        Agreement.Check(device, [0, 1, 21], read);
        Assert.Throws<ShaderException>(() => Agreement.Run(device, [2], read));
        Assert.Throws<ShaderException>(() => Agreement.Run(device, [30], read));
    }
}
