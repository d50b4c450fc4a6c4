using System.Globalization;
using KernelDsl.Fourier;
using static KernelDsl.Tests.Signals;

namespace KernelDsl.Tests;

public class PlanTests
{
    [Fact]
    public void A_plan_tells_its_output_scratch_and_passes_beforehand()
    {
        using var plan = Fft.PlanReal<float, ComplexF>(TestDevices.NvidiaLike, [48, 100]);
        Assert.Equal([48, 51], plan.Info.OutputShape);
        Assert.Equal(0, plan.Info.ScratchBytes);
        Assert.Equal([50, 48], plan.Info.Passes.Select(pass => Count(pass.Radices)));
        Assert.Matches(@"2 passes, 0 bytes of scratch\n.*real 50 = \d+x\d+.* workgroups of \d+, \d+ bytes shared\n", plan.ToString());
    }

    [Fact]
    public void A_graph_outlives_the_cache_and_its_plan_is_made_while_recording()
    {
        using var device = TestDevices.Open(Backend.Cpu);
        var input = Random<ComplexF>(1 << 16);
        using var buffer = Upload<ComplexF>(device, input, input.Length);
        using var graph = device.Record(() => Fft.Forward(buffer));
        Assert.Equal(0, Error(input, Read(buffer)));
        Fft.ClearCache(device);
        GC.Collect();
        GC.WaitForPendingFinalizers();
        graph.Submit();
        AssertClose(Reference.Forward(input), buffer);
    }

    [Fact]
    public void The_cache_is_bounded_and_can_be_cleared()
    {
        using var device = Device.Dummy();
        for (int rows = 1; rows <= 2 * PlanCache.MostPlans; rows++)
        {
            using var plan = Fft.Plan<ComplexF>(device, [rows, 8], axes: [1]);
            Assert.Single(plan.Info.Passes);
        }

        Assert.Equal(PlanCache.MostPlans, PlanCache.Of(device).Count);
        Fft.ClearCache(device);
        Assert.Equal(0, PlanCache.Of(device).Count);
    }

    [Fact]
    public void Threads_may_race_each_other_and_the_clearing_of_the_cache()
    {
        using var device = TestDevices.Open(Backend.Cpu);
        Parallel.For(0, 30, new ParallelOptions { MaxDegreeOfParallelism = 10 }, task =>
        {
            Checks.Forward<ComplexF>(device, [6, 20], 0, 1);
            if (task % 7 == 0)
                Fft.ClearCache(device);
        });
    }

    [Fact]
    public void Source_and_descriptions_do_not_depend_on_the_culture()
    {
        static string Under(string culture)
        {
            CultureInfo.CurrentCulture = CultureInfo.GetCultureInfo(culture);
            using var device = Device.Dummy();
            using var buffer = device.Allocate<ComplexF>(1200, 35);
            using var plan = Fft.Plan<ComplexF>(device, buffer.Shape);
            using var graph = device.Record(() => plan.Inverse(buffer));
            return plan + graph.GetSource(Target.Glsl);
        }

        var before = CultureInfo.CurrentCulture;
        try
        {
            Assert.Equal(Under(""), Under("fr-FR"));
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }
}
