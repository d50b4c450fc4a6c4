namespace KernelDsl.Tests;

/// <summary>Random shapes and axes, with operations that show any element lost, repeated or out of order.</summary>
public sealed class ShapeTests
{
    // One for each kind of plan: long rows, many short rows, wide and narrow columns, and axes with gaps between them.
    private static readonly Case[] Landmarks =
    [
        new([3, 70001], [1]), new([3, 16400], [1]), new([1001, 150], [0]),
        new([5000, 3], [1]), new([2049, 16], [-1]), new([1500, 37], [1]), new([131, 1025], [0]), new([40000, 2], [0]),
        new([20001, 3], [0]), new([7, 300, 5], [1]), new([9, 5, 11, 3, 13], [0, 2, 4]), new([1, 6, 1], [0, 2]), new([4, 5], []),
    ];

    public static TheoryData<string> Devices => Targets.All;

    [Theory, MemberData(nameof(Devices))]
    public void Sums_match_plain_loops(string target)
    {
        var (device, random) = (Targets.Get(target), Targets.RandomFor(target, 1));
        foreach (var test in Cases(target, random))
        {
            int[] values = test.Values(random.Next);
            using var buffer = device.Upload(values, test.Shape);
            test.Expect(test.Reduce(values, WrappingSum), Reduce.Sum(buffer, test.Axes), "Sum");
            Assert.Equal(WrappingSum(values), Reduce.Sum(buffer));
        }
    }

    [Theory, MemberData(nameof(Devices))]
    public void Aggregate_keeps_row_major_order(string target)
    {
        var (device, random) = (Targets.Get(target), Targets.RandomFor(target, 2));
        foreach (var test in Cases(target, random))
        {
            var values = test.Values(() => Affine.Random(random));
            using var buffer = device.Upload(values, test.Shape);
            var expected = test.Reduce(values, group => group.Aggregate(Affine.Then));
            test.Expect(expected, Reduce.Aggregate(buffer, Affine.Identity, Affine.Then, test.Axes), "Aggregate");
        }
    }

    [Theory, MemberData(nameof(Devices))]
    public void ArgMax_gives_the_first_of_equal_elements(string target)
    {
        var (device, random) = (Targets.Get(target), Targets.RandomFor(target, 3));
        foreach (var test in Cases(target, random).Take(Targets.Cases(target, usual: 20, onDrivers: 5)))
        {
            int range = Math.Max(test.Groups()[0].Count / 3, 2);
            float[] values = test.Values(() => (float)random.Next(range));
            using var buffer = device.Upload(values, test.Shape);
            test.Expect(test.Reduce(values, group => group.IndexOf(group.Max())), Reduce.ArgMax(buffer, test.Axes), "ArgMax");
        }
    }

    [Theory, MemberData(nameof(Devices))]
    public void Awkward_lengths_at_any_offset_are_summed(string target)
    {
        var (device, random) = (Targets.Get(target), Targets.RandomFor(target, 4));
        int[] values = new Case([Targets.MostElements(target) + 7], []).Values(random.Next);
        using var buffer = device.Upload(values);
        for (int i = 0; i < Targets.Cases(target, usual: 100, onDrivers: 20); i++)
        {
            int start = random.Next(8), length = Case.AwkwardLength(random, Targets.MostElements(target));
            Assert.Equal((start, length, WrappingSum(values[start..(start + length)])), (start, length, Reduce.Sum(buffer.Slice(start, length))));
        }
    }

    private static int WrappingSum(int[] values) => values.Aggregate((sum, value) => sum + value);

    private static IEnumerable<Case> Cases(string target, Random random) => Landmarks
        .Where(test => test.Length <= Targets.MostElements(target))
        .Concat(Enumerable.Range(0, Targets.Cases(target, usual: 20, onDrivers: 8)).Select(_ => Case.Random(random, Targets.MostElements(target) / 3)));
}
