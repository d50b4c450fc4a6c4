using System.Numerics;
using static KernelDsl.Tests.Signals;

namespace KernelDsl.Tests;

public class RealTests
{
    [Theory]
    [MemberData(nameof(Targets.Quick), MemberType = typeof(Targets))]
    public void Even_and_odd_lengths_go_there_and_back(string target)
    {
        var device = Targets.Get(target);
        foreach (int length in (int[])[1, 2, 3, 8, 15, 45, 62, 97, 200, 1024, 1125, 6561])
            Checks.Real<float, ComplexF>(device, [length < 100 ? 19 : 2, length], 1);
        Checks.Real<float, ComplexF>(device, [1 << 17], 0);
        Checks.Real<float, ComplexF>(device, [3 * 3 * 5 * 5 * 7 * 7 * 11], 0);
        Checks.Real<float, ComplexF>(device, [20011], 0);
    }

    [Theory]
    [MemberData(nameof(Targets.Quick), MemberType = typeof(Targets))]
    public void The_last_axis_named_is_the_one_halved(string target)
    {
        var device = Targets.Get(target);
        Checks.Real<float, ComplexF>(device, [6, 10, 36], 0, 1, 2);
        Checks.Real<float, ComplexF>(device, [24, 21], 1, 0);
        Checks.Real<double, Complex>(device, [75, 9], 0);
        Checks.Real<double, Complex>(device, [3, 512], 1);
        Checks.Real<Half, ComplexH>(device, [5, 40], 0, 1);
    }

    [Theory]
    [MemberData(nameof(Targets.Backends), MemberType = typeof(Targets))]
    public void The_inverse_leaves_the_spectrum_as_it_was(string target)
    {
        using var spectrum = Upload<ComplexF>(Targets.Get(target), [10, -2, -4, 0], 2, 2);
        using var signal = Fft.InverseReal(spectrum, length: 2);
        Assert.Equal([1, 2, 3, 4], signal.ToArray());
        Assert.Equal([10, -2, -4, 0], Read(spectrum));
    }

    [Theory]
    [MemberData(nameof(Targets.Backends), MemberType = typeof(Targets)), Trait("Rerun", "Full")]
    public void Every_back_end_takes_a_real_transform(string target) => Checks.Real<float, ComplexF>(Targets.Get(target), [3, 120], 1);

    [Theory]
    [InlineData(4)]
    [InlineData(5)]
    public void The_inverse_ignores_imaginary_parts_that_no_real_signal_has(int length)
    {
        using var spectrum = Upload<ComplexF>(TestDevices.Get(Backend.Cpu), [new(length, 7), 0, new(0, length == 4 ? 9 : 0)], 3);
        using var signal = Fft.InverseReal(spectrum, length);
        AssertClose([.. Enumerable.Repeat(Complex.One, length)], signal);
    }

    [Theory]
    [MemberData(nameof(Targets.Quick), MemberType = typeof(Targets))]
    public void Cosine_transforms_are_SciPys(string target)
    {
        var device = Targets.Get(target);
        for (int type = 1; type <= 4; type++)
        {
            Checks.Dct<float>(device, type, FftNorm.Backward, [5, type == 1 ? 2 : 1], 1);
            Checks.Dct<float>(device, type, FftNorm.Ortho, [9, 14], 0, 1);
            Checks.Dct<double>(device, type, FftNorm.Backward, [2, 59], 1);
            Checks.Dct<float>(device, type, FftNorm.Backward, [type == 1 ? 4097 : 4096], 0);
        }
    }

    [Theory]
    [MemberData(nameof(Targets.Backends), MemberType = typeof(Targets))]
    public void Every_back_end_takes_a_cosine_transform(string target) => Checks.Dct<float>(Targets.Get(target), 2, FftNorm.Ortho, [4, 48], 1);
}
