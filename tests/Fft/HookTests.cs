using System.Numerics;
using static KernelDsl.Tests.Signals;

namespace KernelDsl.Tests;

public class HookTests
{
    // Short rows, rows that end in a part of a vector, a prime, columns, and a transform of several passes.
    private static readonly (int[] Shape, int[] Axes)[] Layouts =
        [([21, 20], [1]), ([2, 1000], [1]), ([2, 211], [1]), ([30, 21], [0, 1]), ([45000], [0])];

    [Theory]
    [MemberData(nameof(Targets.Quick), MemberType = typeof(Targets))]
    public void Load_and_Store_are_called_once_for_each_element(string target)
    {
        foreach (var (shape, axes) in Layouts)
            Checks.Hooks(Targets.Get(target), shape, axes);
    }

    [Theory]
    [MemberData(nameof(Targets.Backends), MemberType = typeof(Targets))]
    public void Every_back_end_fuses_hooks(string target)
    {
        Checks.Hooks(Targets.Get(target), [3, 60], [1]);
        Checks.Filter(Targets.Get(target), [3, 60], [1]);
    }

    [Theory]
    [MemberData(nameof(Targets.Quick), MemberType = typeof(Targets))]
    public void Filter_maps_each_frequency_once(string target)
    {
        foreach (var (shape, axes) in Layouts)
            Checks.Filter(Targets.Get(target), shape, axes);
    }

    [Theory]
    [MemberData(nameof(Targets.Quick), MemberType = typeof(Targets))]
    public void Real_transforms_call_their_hooks_once_for_each_element(string target)
    {
        var device = Targets.Get(target);
        foreach (int length in (int[])[24, 45, 1000, 1125, 90000])
        {
            var input = Random<float>(2 * length);
            using var signal = Upload<float>(device, input, 2, length);
            using var spectrum = device.Allocate<ComplexF>(2, length / 2 + 1);
            using var result = device.Allocate<float>(2, length);
            using var reals = device.Allocate<int>(signal.Length);
            using var bins = device.Allocate<int>(spectrum.Length);
            using var forward = Fft.PlanReal<float, ComplexF>(device, [2, length], axes: [1])
                .Load(i => { Atomic.Add(ref reals[i], 1); return signal[i]; })
                .Store((i, z) => { Atomic.Add(ref bins[i], 1); spectrum[i] = z; });
            using var inverse = Fft.PlanReal<ComplexF, float>(device, [2, length], axes: [1])
                .Load(i => { Atomic.Add(ref bins[i], 10); return spectrum[i]; })
                .Store((i, x) => { Atomic.Add(ref reals[i], 10); result[i] = x; });
            forward.Run();
            inverse.Run();

            AssertClose(Reference.LowerHalf(Reference.Forward(input, [2, length], 1), [2, length], 1), spectrum);
            AssertClose(input, result);
            Assert.Equal([11], reals.ToArray().Concat(bins.ToArray()).Distinct());
        }
    }

    [Theory]
    [MemberData(nameof(Targets.Quick), MemberType = typeof(Targets))]
    public void Nothing_outside_the_non_zero_range_is_read(string target)
    {
        var device = Targets.Get(target);
        foreach (int width in (int[])[24, 512])
        {
            bool IsInside(int i) => i / width is >= 1 and < 4 && i % width is >= 3 and < 20;
            var input = Random<ComplexF>(6 * width);
            var expected = Reference.Forward([.. input.Select((z, i) => IsInside(i) ? z : 0)], [6, width], 0, 1);
            using var buffer = Upload<ComplexF>(device, [.. input.Select((z, i) => IsInside(i) ? z : double.NaN)], 6, width);
            using var loaded = device.Allocate<ComplexF>(6, width);
            using var calls = device.Allocate<int>(6 * width);
            using var plan = Fft.Plan<ComplexF>(device, [6, width]).NonZero(0, 1, 3).NonZero(-1, 3, 17);
            using var hooked = Fft.Plan<ComplexF>(device, [6, width]).NonZero(0, 1, 3).NonZero(-1, 3, 17)
                .Load(i => { calls[i]++; return buffer[i]; });
            hooked.Forward(loaded);
            plan.Forward(buffer);

            AssertClose(expected, buffer);
            AssertClose(expected, loaded);
            Assert.Equal(Enumerable.Range(0, 6 * width).Select(i => IsInside(i) ? 1 : 0), calls.ToArray());
        }
    }

    [Fact]
    public void A_store_hook_leaves_the_source_alone_and_captures_are_read_at_each_run()
    {
        var device = TestDevices.Get(Backend.Cpu);
        var input = Random<Complex>(48);
        using var source = Upload<Complex>(device, input, 6, 8);
        using var result = device.Allocate<Complex>(6, 8);
        double gain = 1;
        using var plan = Fft.Plan<Complex>(device, [6, 8]).Store((i, z) => result[i] = z * gain);
        plan.Inverse(source);
        gain = 4;
        plan.Inverse(source);
        AssertClose([.. Reference.Inverse(input, [6, 8], 0, 1).Select(z => z * 4)], result);
        Assert.Equal(input, Read(source));
    }

    [Fact]
    public void Hooks_work_with_half_storage()
    {
        var device = TestDevices.Get(Backend.Cpu);
        var input = Random<ComplexH>(64);
        using var source = Upload<ComplexH>(device, input, 64);
        using var result = device.Allocate<ComplexH>(64);
        using var plan = Fft.Plan<ComplexH>(device, [64]).Load(i => source[i]).Store((i, z) => result[i] = z);
        plan.Forward();
        AssertClose(Reference.Forward(input), result);
        Fft.Filter(source, (i, z) => z * 2f);
        AssertClose([.. input.Select(z => z * 2)], source);
    }

    [Fact]
    public void An_index_out_of_range_in_a_hook_is_reported()
    {
        using var device = TestDevices.Open(Backend.Cpu);
        using var tooShort = device.Allocate<ComplexF>(1000);
        using var result = device.Allocate<ComplexF>(1024);
        using var plan = Fft.Plan<ComplexF>(device, [1024]).Load(i => tooShort[i]);
        var error = Assert.Throws<ShaderException>(() => { plan.Forward(result); device.Wait(); });
        Assert.Contains(nameof(tooShort), error.Message, StringComparison.Ordinal);
    }
}
