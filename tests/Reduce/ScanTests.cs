using System.Numerics;

namespace KernelDsl.Tests;

public sealed class ScanTests
{
    public static TheoryData<string> Devices => Targets.All;

    [Theory, MemberData(nameof(Devices))]
    public void Prefix_sums_match_a_plain_loop(string target)
    {
        var (device, random) = (Targets.Get(target), Targets.RandomFor(target, 1));
        foreach (var test in Cases(target, random))
            CheckSums(device, test, random.Next, 0, (a, b) => a + b);
    }

    [Theory, MemberData(nameof(Devices))]
    public void A_function_is_applied_in_order(string target)
    {
        var (device, random) = (Targets.Get(target), Targets.RandomFor(target, 2));
        bool inclusive = false;
        foreach (var test in Cases(target, random))
        {
            var values = test.Values(() => Affine.Random(random));
            using var buffer = device.Upload(values, test.Shape);
            if (inclusive = !inclusive)
                Scan.Inclusive(buffer, Affine.Identity, Affine.Then, test.Axes[0]);
            else
                Scan.Exclusive(buffer, Affine.Identity, Affine.Then, test.Axes[0]);
            test.Expect(test.Scan(values, Affine.Identity, Affine.Then, inclusive), buffer.ToArray(), inclusive ? "Inclusive" : "Exclusive");
        }
    }

    [Theory, MemberData(nameof(Devices))]
    public void Other_types_are_scanned(string target)
    {
        var (device, random) = (Targets.Get(target), Targets.RandomFor(target, 3));
        var test = new Case([2999], [0]);
        Action[] checks =
        [
            () => CheckSums(device, test, () => (byte)random.Next(), default, (a, b) => (byte)(a + b)),
            () => CheckSums(device, test, random.NextInt64, 0, (a, b) => a + b),
            () => CheckSums(device, test, () => new Vector3(random.Next(9), 1, -2), default, (a, b) => a + b),
            () =>
            {
                var values = test.Values(() => Stretch.Of((byte)random.Next()));
                using var buffer = device.Upload(values);
                Scan.Exclusive(buffer, Stretch.Empty, Stretch.Join);
                test.Expect(test.Scan(values, Stretch.Empty, Stretch.Join, inclusive: false), buffer.ToArray(), "Exclusive");
            },
        ];
        foreach (var check in checks.Take(Targets.Cases(target, usual: checks.Length, onDrivers: 1)))
            check();
    }

    [Theory, MemberData(nameof(Devices))]
    public void Float_errors_do_not_pile_up(string target)
    {
        int length = Targets.MostElements(target);
        using var buffer = Targets.Get(target).Allocate<float>(length / 100, 100);
        buffer.Fill(0.1f);
        Scan.Inclusive(buffer);
        Assert.InRange(buffer.ToArray().Select((sum, i) => Math.Abs((sum / ((i + 1.0) * 0.1f)) - 1)).Max(), 0, 4e-6);
    }

    [Theory, MemberData(nameof(Devices)), Trait("Rerun", "Full")]
    public void A_slice_leaves_its_neighbours_alone(string target)
    {
        using var buffer = Targets.Get(target).Upload([1, 2, 3, 4, 5, 6]);
        Scan.Exclusive(buffer.Slice(1, 4));
        Scan.Inclusive(buffer.Slice(3, 0));
        Assert.Equal([1, 0, 2, 5, 9, 6], buffer.ToArray());
    }

    private static void CheckSums<T>(Device device, Case test, Func<T> next, T zero, Func<T, T, T> add)
        where T : unmanaged
    {
        var values = test.Values(next);
        using var buffer = device.Upload(values, test.Shape);
        Scan.Inclusive(buffer, test.Axes[0]);
        test.Expect(test.Scan(values, zero, add, inclusive: true), buffer.ToArray(), "Inclusive");
        buffer.CopyFrom(values);
        Scan.Exclusive(buffer, test.Axes[0]);
        test.Expect(test.Scan(values, zero, add, inclusive: false), buffer.ToArray(), "Exclusive");
    }

    private static IEnumerable<Case> Cases(string target, Random random)
    {
        int most = Targets.MostElements(target);
        yield return new Case([most - 1], [0]);
        yield return new Case([2, most / 2], [1]);
        for (int i = 0; i < Targets.Cases(target, usual: 20, onDrivers: 6); i++)
        {
            var test = Case.Random(random, most / 3);
            yield return test with { Axes = test.Axes[..1] };
        }
    }
}
