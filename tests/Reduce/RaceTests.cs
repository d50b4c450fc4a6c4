namespace KernelDsl.Tests;

/// <summary>One small case for each way that invocations exchange values. These also run under a race detector, and through GLSL.</summary>
[Trait("Rerun", "Always")]
public sealed class RaceTests
{
    [Theory, MemberData(nameof(TestDevices.All), MemberType = typeof(TestDevices))]
    public void Teams_columns_and_scans_give_the_right_answers(Backend backend)
    {
        var (device, random) = (TestDevices.Get(backend), new Random(1));
        foreach (var test in (Case[])[new([2999], [0]), new([70, 37], [1]), new([70, 37], [0])])
        {
            var values = test.Values(() => Affine.Random(random));
            using var buffer = device.Upload(values, test.Shape);
            var expected = test.Reduce(values, group => group.Aggregate(Affine.Then));
            test.Expect(expected, Reduce.Aggregate(buffer, Affine.Identity, Affine.Then, test.Axes), "Aggregate");
            Scan.Inclusive(buffer, Affine.Identity, Affine.Then, test.Axes[0]);
            test.Expect(test.Scan(values, Affine.Identity, Affine.Then, inclusive: true), buffer.ToArray(), "Inclusive");
        }
    }
}
