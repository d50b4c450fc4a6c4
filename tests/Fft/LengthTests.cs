using System.Numerics;
using static KernelDsl.Tests.Signals;

namespace KernelDsl.Tests;

public class OddLengthTests
{
    [Fact]
    public void Every_odd_length_to_1024_is_right_on_Cpu() => LengthTests.Sweep(first: 1);
}

public class EvenLengthTests
{
    [Fact]
    public void Every_even_length_to_1024_is_right_on_Cpu() => LengthTests.Sweep(first: 2);
}

public class LengthTests
{
    private static Device Cpu => TestDevices.Get(Backend.Cpu);

    [Theory]
    [MemberData(nameof(Targets.Backends), MemberType = typeof(Targets))]
    [MemberData(nameof(Targets.Profiles), MemberType = typeof(Targets))]
    public void A_seeded_sample_of_lengths_is_right(string target)
    {
        var random = new Random(target.Sum(letter => letter));
        int count = (target is "OpenCL" or "Cuda" ? 2 : 5) * (TestDevices.IsFullRun ? 10 : 1);
        for (int i = 0; i < count; i++)
            Checks.Forward<ComplexF>(Targets.Get(target), [3, random.Next(2, 1025)], 1);
        Checks.Inverse<ComplexF>(Targets.Get(target), [2, 2 * 3 * 7 * 13], 1);
    }

    [Theory]
    [InlineData(6140)]
    [InlineData(46500)]
    [InlineData(65537)]
    [InlineData(262139)]
    [InlineData(8192)]
    [InlineData(1 << 15)]
    [InlineData(3 * 5 * 7 * 11 * 13 * 17)]
    [InlineData(1 << 22)]
    public void Long_lengths_are_right_on_Cpu(int length) => Checks.Forward<ComplexF>(Cpu, [length], 0);

    [Theory]
    [MemberData(nameof(Targets.Profiles), MemberType = typeof(Targets))]
    [InlineData("Vulkan")]
    [InlineData("OpenCL")]
    public void Lengths_whose_square_overflows_are_right(string target)
    {
        Checks.Forward<ComplexF>(Targets.Get(target), [46500], 0);
        Checks.Forward<ComplexF>(Targets.Get(target), [6140], 0);
    }

    [Fact]
    public void A_transform_of_three_passes_is_right() => Checks.Inverse<ComplexF>(TestDevices.VulkanMinimum, [1 << 19], 0);

    [Theory]
    [InlineData("Cpu", new[] { 2, 7, 16, 60, 127, 243, 1000, 1009, 1024, 4096, 46500, 1 << 18 })]
    [InlineData("NvidiaLike", new[] { 13, 1009, 4096 })]
    [InlineData("Vulkan", new[] { 360, 101 })]
    [InlineData("OpenCL", new[] { 360 })]
    public void Doubles_are_within_3e_15_of_a_30_digit_sum(string target, int[] lengths)
    {
        foreach (int length in lengths)
            CheckDouble(Targets.Get(target), length);
    }

    [Fact]
    public void The_longest_lengths_are_right()
    {
        Assert.SkipUnless(TestDevices.IsFullRun, "Set KERNELDSL_TEST_FULL=1 to run it.");
        Checks.Forward<ComplexF>(Cpu, [4194301], 0);
        Checks.Forward<ComplexF>(TestDevices.Get(Backend.Vulkan), [1 << 22], 0);
        CheckDouble(Cpu, 1 << 22);
        CheckDouble(Cpu, 1000003);
        for (int length = 1; length <= 1024; length++)
            CheckDouble(Cpu, length);
    }

    internal static void Sweep(int first)
    {
        using var device = TestDevices.Open(Backend.Cpu);
        for (int length = first; length <= 1024; length += 2)
            Checks.Forward<ComplexF>(device, [2, length], 1);
    }

    // The plain reference sees every output, and the precise one measures the error on a sample.
    private static void CheckDouble(Device device, int length)
    {
        var input = Random<Complex>(length);
        using var buffer = Upload<Complex>(device, input, length);
        Fft.Forward(buffer);
        var output = Read(buffer);
        Assert.InRange(Error(Reference.Forward(input), output), 0, 1e-14);

        var random = new Random(length);
        int[] sample = [.. Enumerable.Range(0, length > 5000 ? 12 : 48).Select(_ => random.Next(length))];
        double error = Error([.. sample.Select(k => PreciseReference.Output(input, k))], [.. sample.Select(k => output[k])]);
        Assert.True(error <= DoubleTolerance, $"Length {length} has a relative error of {error:G3}.");
    }
}
