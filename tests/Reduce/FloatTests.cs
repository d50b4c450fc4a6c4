namespace KernelDsl.Tests;

public sealed class FloatTests
{
    private const double Ulp = 1.0 / (1 << 23);

    public static TheoryData<string> Devices => Targets.All;

    [Theory, MemberData(nameof(Devices))]
    public void Long_sums_stay_within_a_few_ulps(string target)
    {
        var device = Targets.Get(target);
        int length = target == nameof(Backend.Cuda) && !TestDevices.IsFullRun ? 4000 : 1_000_000;
        using var buffer = device.Allocate<float>(length);
        foreach (float value in (float[])[100, 0.1f, 1f / 3])
        {
            buffer.Fill(value);
            double exact = (double)value * length;
            Assert.Equal(exact, Reduce.Sum(buffer), 4 * Ulp * exact);
            using var columns = Reduce.Sum(buffer.Reshape(length / 4, 4), axes: [0]);
            Assert.All(columns.ToArray(), sum => Assert.Equal(exact / 4, sum, Ulp * exact));
        }
    }

    [Theory, MemberData(nameof(Devices))]
    public void A_sum_has_the_same_bits_on_each_run(string target)
    {
        var random = new Random(5);
        float[] values = new Case([Targets.MostElements(target)], []).Values(() => MathF.ScaleB(random.NextSingle() - 0.5f, random.Next(20)));
        using var buffer = Targets.Get(target).Upload(values);
        float first = Reduce.Sum(buffer);
        Assert.Equal(values.Sum(value => (double)value), first, Ulp * values.Sum(value => (double)Math.Abs(value)));
        for (int run = 0; run < 5; run++)
            Assert.Equal(first, Reduce.Sum(buffer));
    }

    [Fact]
    public void The_count_of_threads_changes_no_sum()
    {
        var random = new Random(6);
        float[] values = new Case([1_000_003], []).Values(random.NextSingle);
        using var single = TestDevices.Open(Backend.Cpu, new DeviceOptions { MaxThreads = 1 });
        using var shared = TestDevices.Get(Backend.Cpu).Upload(values);
        Assert.Equal(Reduce.Sum(shared), Reduce.Sum(single.Upload(values)));
    }

    [Theory, MemberData(nameof(Devices))]
    public void No_identity_leaks_into_a_result(string target)
    {
        var device = Targets.Get(target);
        Assert.Equal(-1, Reduce.Max(device.Upload([.. Enumerable.Range(1, 19).Select(i => (float)-i)])));
        Assert.Equal(0u, Reduce.Min(device.Upload([.. Enumerable.Range(0, 64).Select(i => (uint)i)])));
        using var infinities = device.Upload([float.PositiveInfinity, float.PositiveInfinity]);
        Assert.Equal(float.PositiveInfinity, Reduce.Min(infinities));
        Assert.Equal(0, Reduce.ArgMin(infinities));
    }

    [Theory, MemberData(nameof(Devices))]
    public void NaN_and_zeros_behave_as_in_Math_Min_and_Max(string target)
    {
        var device = Targets.Get(target);
        using var few = device.Upload([float.NaN, -1, 0, 1]);
        Assert.Equal((float.NaN, float.NaN), (Reduce.Min(few), Reduce.Max(few)));

        float[] values = new float[2500];
        values[1234] = -0f;
        using var many = device.Upload(values);
        Assert.Equal((true, false), (float.IsNegative(Reduce.Min(many)), float.IsNegative(Reduce.Max(many))));
        (values[7], values[2001], values[2499]) = (float.NegativeInfinity, float.NaN, float.NaN);
        many.CopyFrom(values);
        Assert.Equal((float.NaN, float.NaN, float.NaN, 2001), (Reduce.Min(many), Reduce.Max(many), Reduce.Sum(many), Reduce.ArgMin(many)));
    }

    [Fact]
    public void Halves_are_added_as_floats()
    {
        using var ones = TestDevices.Get(Backend.Cpu).Allocate<Half>(10_000);
        ones.Fill(Half.One);
        Assert.Equal((Half)10_000, Reduce.Sum(ones));
        Scan.Inclusive(ones);
        Assert.Equal(Enumerable.Range(1, 10_000).Select(count => (Half)count), ones.ToArray());
    }
}
