using System.Numerics;

namespace KernelDsl.Tests;

/// <summary>No GPU is timed, so what its plans ask of memory is counted. The passes and barriers given are exact.</summary>
public class GpuCountTests
{
    private const int ComplexBytes = 8;

    [Theory]
    [InlineData(new[] { 16384, 64 }, 1, 1)]
    [InlineData(new[] { 1024, 1024 }, 1, 3)]
    [InlineData(new[] { 256, 4096 }, 1, 3)]
    [InlineData(new[] { 1000, 1000 }, 1, 5)]
    [InlineData(new[] { 1024, 1009 }, 1, 6)]
    [InlineData(new[] { 1, 1 << 20 }, 2, 6)]
    [InlineData(new[] { 1, 1024, 1024 }, 2, 6)]
    [InlineData(new[] { 1, 1080, 1920 }, 2, 6)]
    [InlineData(new[] { 1, 128, 128, 128 }, 3, 3)]
    [InlineData(new[] { 65536, 2 }, 1, 3)]
    [InlineData(new[] { 65536, 8 }, 1, 3)]
    [InlineData(new[] { 9999, 13 }, 1, 3)]
    [InlineData(new[] { 65536, 16 }, 1, 1)]
    [InlineData(new[] { 32768, 32 }, 1, 1)]
    [InlineData(new[] { 5000, 100 }, 1, 1)]
    [InlineData(new[] { 4096, 127 }, 1, 2)]
    [InlineData(new[] { 100, 3000 }, 1, 5)]
    [InlineData(new[] { 32, 16384 }, 2, 2)]
    [InlineData(new[] { 1, 1 << 24 }, 3, 3)]
    [InlineData(new[] { 1, 600, 800 }, 2, 6)]
    public void A_batch_is_coalesced_and_free_of_conflicts(int[] shape, int passes, int barriers) => OnEachGpu(
        Forward<ComplexF>(shape, [.. Enumerable.Range(1, shape.Length - 1)]),
        traffic => AssertIdeal(traffic, passes, barriers, 2L * passes * ComplexBytes * Signals.Count(shape)));

    [Theory]
    [InlineData(new[] { 512, 1000 }, 0)]
    [InlineData(new[] { 100, 512, 3 }, 1)]
    public void So_are_columns(int[] shape, int axis) => OnEachGpu(
        Forward<ComplexF>(shape, [axis]), traffic => AssertIdeal(traffic, passes: 1, barriers: 3, 2L * ComplexBytes * Signals.Count(shape)));

    [Fact]
    public void So_are_doubles_and_halves()
    {
        OnEachGpu(Forward<Complex>([512, 512], [0, 1]), traffic => AssertIdeal(traffic, passes: 2, barriers: 6, 4 * 16 * 512 * 512));

        // Between the passes the values are floats.
        OnEachGpu(Forward<ComplexH>([512, 512], [0, 1]), traffic => AssertIdeal(traffic, passes: 2, barriers: 6, 2 * (4 + 8) * 512 * 512));
    }

    [Theory]
    [InlineData(4096, 6)]
    [InlineData(1024, 6)]
    [InlineData(1000, 10)]
    public void A_filter_is_one_pass_with_no_exchange_between_its_transforms(int length, int barriers) => OnEachGpu(
        device =>
        {
            using var data = device.Allocate<ComplexF>(256, length);
            using var gain = device.Allocate<float>(data.Length);
            Fft.Filter(data, (i, z) => z * gain[i], axes: [1]);
        },
        traffic => AssertIdeal(traffic, passes: 1, barriers, (2 * ComplexBytes + sizeof(float)) * 256 * length));

    [Theory]
    [InlineData(new[] { 2048, 243 })]
    [InlineData(new[] { 1, 60, 70, 90 })]
    public void Lengths_that_8_does_not_divide_have_few_conflicts(int[] shape) => OnEachGpu(
        Forward<ComplexF>(shape, [.. Enumerable.Range(1, shape.Length - 1)]),
        traffic => AssertNearlyIdeal(traffic, shape.Length - 1, 2L * (shape.Length - 1) * ComplexBytes * Signals.Count(shape), conflicts: 0.2));

    [Fact]
    public void Real_and_cosine_transforms_read_and_write_each_element_once()
    {
        static Action<Device> OnReals(Action<Buffer<float>> work) => device => work(device.Allocate<float>(1024, 1024));
        const long Reals = 1024 * 1024 * sizeof(float), Spectrum = 1024 * 513 * ComplexBytes;
        OnEachGpu(OnReals(x => Fft.ForwardReal(x, [1])), traffic => AssertNearlyIdeal(traffic, 1, Reals + Spectrum, conflicts: 0.01));
        OnEachGpu(
            device => Fft.InverseReal(device.Allocate<ComplexF>(1024, 513), length: 1024, axes: [1]),
            traffic => AssertNearlyIdeal(traffic, 1, Reals + Spectrum, conflicts: 0.01));
        OnEachGpu(OnReals(x => Fft.Dct(x, 2, [1])), traffic => AssertNearlyIdeal(traffic, 1, 2 * Reals, conflicts: 0.2));
    }

    private static Action<Device> Forward<T>(int[] shape, int[] axes)
        where T : unmanaged => device => Fft.Forward(device.Allocate<T>(shape.AsSpan()), axes);

    private static void OnEachGpu(Action<Device> work, Action<Traffic> check)
    {
        check(CountingDriver.Count(TestDevices.NvidiaLike, work));
        check(CountingDriver.Count(TestDevices.AmdLike, work));
    }

    private static void AssertIdeal(Traffic traffic, int passes, int barriers, long bytes)
    {
        AssertNearlyIdeal(traffic, passes, bytes, conflicts: 0);
        Assert.Equal(barriers, traffic.Barriers);
    }

    // Rows that do not start on a sector's edge move a little more than they use.
    private static void AssertNearlyIdeal(Traffic traffic, int passes, long bytes, double conflicts)
    {
        Assert.Equal(traffic with { Passes = passes, DataBytes = bytes, Uncoalesced = 0, PrivateBytes = 0 }, traffic);
        Assert.InRange(traffic.SectorBytes, bytes, bytes * 1.3);
        Assert.InRange(traffic.TableBytes, 0, 4 * bytes);
        Assert.InRange(traffic.BankConflicts, 0, traffic.SharedTurns * conflicts);
    }
}
