namespace KernelDsl.Tests;

/// <summary>Users' lambdas inside reductions.</summary>
public sealed class FunctionTests
{
    public static TheoryData<string> Devices => Targets.All;

    [Theory, MemberData(nameof(Devices))]
    public void A_map_reads_several_buffers_and_fresh_captures(string target)
    {
        var (device, random) = (Targets.Get(target), Targets.RandomFor(target, 1));
        var test = new Case([Targets.MostElements(target)], []);
        float[] xs = test.Values(() => (float)random.Next(-4, 5)), ys = test.Values(() => (float)random.Next(-4, 5));
        using Buffer<float> x = device.Upload(xs), y = device.Upload(ys);
        for (int round = 0; round < 10; round++)
        {
            int count = round == 0 ? xs.Length : Case.AwkwardLength(random, xs.Length), scale = round + 1;
            Assert.Equal(Enumerable.Range(0, count).Sum(i => scale * xs[i] * ys[i]), Reduce.Sum(count, i => scale * x[i] * y[i]));
        }

        float[] gaps = [.. xs.Zip(ys, (a, b) => MathF.Abs(a - b))];
        Assert.Equal(gaps.IndexOf(gaps.Max()), Reduce.ArgMax(x.Length, i => MathF.Abs(x[i] - y[i])));
    }

    [Theory, MemberData(nameof(Devices))]
    public void A_map_is_called_once_for_each_index(string target)
    {
        using var visits = Targets.Get(target).Allocate<int>(Targets.MostElements(target) + 13);
        Assert.False(Reduce.Or(visits.Length, i => visits[i]++ != 0));
        Assert.Equal(-1, visits.ToArray().IndexOfAnyExcept(1));
    }

    [Theory, MemberData(nameof(Devices))]
    public void Structs_with_mixed_fields_are_combined_in_order(string target)
    {
        var (device, random) = (Targets.Get(target), Targets.RandomFor(target, 2));
        byte[] bytes = new Case([Targets.MostElements(target) - 1], []).Values(() => (byte)random.Next());
        using var source = device.Upload(bytes);
        var expected = bytes.Select(Stretch.Of).Aggregate(Stretch.Join);
        Assert.Equal(expected, Reduce.Aggregate(source.Length, i => Stretch.Of(source[i]), Stretch.Empty, (p, q) => Stretch.Join(p, q)));
    }

    [Theory, MemberData(nameof(Devices))]
    public void A_combiner_may_loop_and_capture(string target)
    {
        var random = Targets.RandomFor(target, 3);
        int floor = 6;
        int[] values = new Case([2900], []).Values(() => 42 * random.Next(1, 1000));
        using var buffer = Targets.Get(target).Upload(values);
        Assert.Equal(42, Reduce.Aggregate(buffer, 0, (a, b) =>
        {
            while (b >= floor)
                (a, b) = (b, a % b);
            return a;
        }));
    }

    [Theory, MemberData(nameof(Devices))]
    public void A_map_with_a_long_loop_stays_under_a_drivers_cap(string target)
    {
        using var rounds = Targets.Get(target).Upload([500]);
        int count = Targets.MostElements(target) / 10;
        Assert.Equal(count * 250, Reduce.Sum(count, i =>
        {
            int odd = 0;
            for (int k = 0; k < rounds[0]; k++)
                odd += (i + k) & 1;
            return odd;
        }));
    }

    [Fact]
    public void The_largest_count_overflows_no_index()
    {
        using var total = TestDevices.Get(Backend.Cpu).Allocate<uint>(1);
        Reduce.Sum(int.MaxValue, i => (uint)i, into: total);
        Assert.Equal(unchecked((uint)(int.MaxValue * (int.MaxValue - 1L) / 2)), total.ToArray()[0]);
    }

    [Theory, MemberData(nameof(TestDevices.All), MemberType = typeof(TestDevices))]
    public void A_map_that_reads_out_of_range_throws_and_leaves_the_device_usable(Backend backend)
    {
        using var device = TestDevices.Open(backend);
        using var numbers = device.Upload([.. Enumerable.Range(0, 1000)]);
        int Sum(int count) => Reduce.Sum(count, i => numbers[i]);
        var error = Assert.Throws<ShaderException>(() => Sum(1001));
        Assert.Contains("numbers", error.Message);
        Assert.Contains($"{nameof(FunctionTests)}.cs", error.Message);
        Assert.Equal(499_500, Sum(1000));
    }
}
