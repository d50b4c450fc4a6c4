using System.Numerics;
using KernelDsl.Backends;
using KernelDsl.Runtime;
using static KernelDsl.Tests.Signals;

namespace KernelDsl.Tests;

/// <summary>
/// The plans for GPUs and software drivers. Real drivers are slow to compile, so the wide sweep runs those plans on the Cpu driver,
/// and the drivers get one case of each kind of plan.
/// </summary>
public class EngineTests
{
    private static readonly int[][] Shapes =
    [
        [37, 2], [70, 8], [33, 32], [5, 48], [3, 29], [3, 243], [9, 256], [2, 1000], [3, 101], [1, 6000], [1, 40, 19], [3, 96, 3], [1, 24, 20, 18],
    ];

    public static TheoryData<string> Models => [nameof(ExecutionModel.Gpu), nameof(ExecutionModel.SoftwareLanes), nameof(ExecutionModel.SoftwareLoops)];

    [Theory]
    [MemberData(nameof(Models))]
    public void Complex_transforms_are_right(string model)
    {
        using var device = Imitate(model);
        foreach (int[] shape in Shapes)
            Checks.Forward<ComplexF>(device, shape, [.. Enumerable.Range(1, shape.Length - 1)]);
        Checks.Inverse<Complex>(device, [3, 360], 1);
        Checks.Inverse<ComplexF>(device, [5000, 5], 0);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void Chains_of_stages_are_right(string model)
    {
        using var device = Imitate(model);
        Checks.Real<float, ComplexF>(device, [5, 512], 1);
        Checks.Real<float, ComplexF>(device, [74, 3], 0);
        Checks.Convolution<float>(device, [300], [41], ConvolveMode.Same, correlate: false);
        foreach (int length in (int[])[12, 128, 1200, 67])
            CheckFilter(device, 3, length);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void A_seeded_sweep_of_shapes_is_right(string model)
    {
        using var device = Imitate(model);
        var random = new Random(model.Length);
        for (int i = 0; i < (TestDevices.IsFullRun ? 150 : 3); i++)
        {
            int[] shape = [random.Next(1, 6), random.Next(2, 60) * (1 << random.Next(7)), random.Next(2) * random.Next(12) + 1];
            if (i % 3 == 0)
                Checks.Real<float, ComplexF>(device, shape, 1);
            else
                Checks.Forward<ComplexF>(device, shape, 1);
        }
    }

    [Theory]
    [InlineData(Backend.Vulkan)]
    [InlineData(Backend.OpenCL)]
    public void Large_jobs_are_right_on_the_software_drivers(Backend backend)
    {
        Assert.SkipUnless(TestDevices.Backends.Contains(backend), $"{backend} is not among the back ends under test.");
        Checks.Forward<ComplexF>(TestDevices.Get(backend), [701, 384], 1);
        CheckFilter(TestDevices.Get(backend), 37, 128);
    }

    [Fact]
    public void A_large_filter_whose_lanes_loop_over_their_values_is_right()
    {
        using var device = Imitate(nameof(ExecutionModel.SoftwareLanes));
        CheckFilter(device, 330, 800);
    }

    private static Device Imitate(string model) => Device.FromDriver(new Imitator(Enum.Parse<ExecutionModel>(model)));

    private static void CheckFilter(Device device, int rows, int length)
    {
        int[] shape = [rows, length];
        var (input, gains) = (Random<ComplexF>(rows * length), Random<ComplexF>(rows * length, seed: 1));
        using var data = Upload<ComplexF>(device, input, shape);
        using var gain = Upload<ComplexF>(device, gains, gains.Length);
        Fft.Filter(data, (i, z) => z * gain[i], axes: [1]);
        AssertClose(Reference.Inverse([.. Reference.Forward(input, shape, [1]).Zip(gains, (z, g) => z * g)], shape, [1]), data, "filter");
    }

    private sealed class Imitator(ExecutionModel model) : DelegatingDriver(TestDevices.OpenDriver(Backend.Cpu))
    {
        public override DeviceInfo Info => field ??= new(Backend.Cpu, $"{model}", DeviceKind.Cpu)
        {
            Limits = Inner.Info.Limits with { MaxSharedMemory = 32 * 1024 },
            Features = Inner.Info.Features,
        };

        public override DeviceTraits Traits => field ??= Inner.Traits with { Model = model };
    }
}
