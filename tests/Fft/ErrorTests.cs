using System.Numerics;
using static KernelDsl.Tests.Signals;

namespace KernelDsl.Tests;

public class ErrorTests
{
    private static Device Cpu => TestDevices.Get(Backend.Cpu);

    [Fact]
    public void Wrong_shapes_and_axes_are_named_before_any_data_changes()
    {
        var input = Random<ComplexF>(24);
        using var buffer = Upload<ComplexF>(Cpu, input, 4, 6);
        using var other = Cpu.Allocate<ComplexF>(6, 4);
        using var reals = Cpu.Allocate<float>(4, 6);
        using var empty = Cpu.Allocate<ComplexF>(3, 0);
        using var elsewhere = TestDevices.NvidiaLike.Allocate<ComplexF>(4, 6);
        Refused(() => Fft.Forward(buffer, axes: [1, 2]), "[4, 6]", "axis 2");
        Refused(() => Fft.Forward(buffer, axes: [1, -1]), "axis 1 twice");
        Refused(() => Fft.Forward(other, buffer), "[4, 6]", "[6, 4]");
        Refused(() => Fft.Forward(empty), "Axis 1", "length 0");
        Refused(() => Fft.Forward(buffer, norm: (FftNorm)9), "FftNorm");
        Refused(() => Fft.Forward(elsewhere, buffer), "another device");
        Refused(() => Fft.Forward(buffer.Slice(0, 16), buffer.Slice(8, 16)), "overlap", "64 to 192");
        Refused(() => Fft.ForwardReal(reals, buffer), "[4, 6]", "[4, 4]");
        Refused(() => Fft.InverseReal(buffer, length: 12), "10 to 11", "12");
        Refused(() => Fft.InverseReal(buffer, reals), "[4, 6]", "[4, 4]");
        Refused(() => Fft.Dct(reals, type: 5), "1, 2, 3 or 4");
        Refused(() => Fft.Dct(reals.Reshape(24, 1), type: 1), "at least 2", "[24, 1]");
        Refused(() => Fft.Convolve(buffer, other, ConvolveMode.Valid), "[4, 6]", "[6, 4]");
        Refused(() => Fft.Convolve(buffer, other, ConvolveMode.Circular), "no longer than the signal");
        Refused(() => Fft.Convolve(buffer.Reshape(24), other), "[24]", "[6, 4]");
        Refused(() => Fft.Plan<ComplexF>(Cpu, [8]).NonZero(0, 5, 4), "4 elements from 5", "[8]");
        Assert.Equal(input, Read(buffer));
    }

    [Fact]
    public void A_wrong_type_is_named()
    {
        using var integers = Cpu.Allocate<int>(8);
        Refused(() => Fft.Forward(integers), "Int32", "ComplexF");
        Refused(() => Fft.Dct(integers), "Int32", "float");
        Refused(() => Fft.Convolve(integers, integers), "Int32");
        Refused(() => Fft.PlanReal<float, Complex>(Cpu, [8]), "Single into Complex");
    }

    [Fact]
    public void A_size_past_the_devices_limit_gives_the_numbers()
    {
        using var device = Device.Dummy(new DeviceLimits { MaxBufferSize = 1 << 20 });
        using var large = device.Allocate<ComplexF>(1 << 18);
        using var prime = device.Allocate<ComplexF>(100003);
        Refused(() => Fft.Forward(large), "2097152", "1048576");
        Refused(() => Fft.Forward(prime), "scratch", "1048576");
        Refused(() => _ = Fft.Plan<ComplexF>(Cpu, [int.MaxValue]).Info, "2147483647");
    }

    [Fact]
    public void A_plan_needs_a_buffer_or_a_hook_at_each_end()
    {
        using var buffer = Cpu.Allocate<ComplexF>(8);
        using var plan = Fft.Plan<ComplexF>(Cpu, [8]);
        Assert.Contains("no source", Assert.Throws<InvalidOperationException>(plan.Forward).Message, StringComparison.Ordinal);
        plan.Load(i => new ComplexF(i, 0));
        Assert.Contains("Load hook", Assert.Throws<InvalidOperationException>(() => plan.Forward(buffer, buffer)).Message, StringComparison.Ordinal);
        plan.Dispose();
        Assert.Throws<ObjectDisposedException>(() => plan.Forward(buffer));
    }

    [Fact]
    public void A_filter_that_cannot_run_leaves_the_data_as_it_was()
    {
        var input = Random<ComplexF>(24);
        using var buffer = Upload<ComplexF>(Cpu, input, 4, 6);
        var gain = Cpu.Allocate<float>(24);
        gain.Dispose();
        Assert.Throws<ObjectDisposedException>(() => Fft.Filter(buffer, (i, z) => z * gain[i]));
        Assert.Equal(input, Read(buffer));
    }

    private static void Refused(Action call, params string[] words)
    {
        string message = Assert.ThrowsAny<ArgumentException>(call).Message;
        Assert.All(words, word => Assert.Contains(word, message, StringComparison.Ordinal));
    }
}
