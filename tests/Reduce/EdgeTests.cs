using System.Numerics;

namespace KernelDsl.Tests;

/// <summary>Empty input, destinations, and mistakes.</summary>
public sealed class EdgeTests
{
    public static TheoryData<string> Devices => Targets.All;

    private static Device Cpu => TestDevices.Get(Backend.Cpu);

    [Theory, MemberData(nameof(Devices))]
    public void No_elements_give_the_identity(string target)
    {
        var device = Targets.Get(target);
        using Buffer<int> empty = device.Allocate<int>(3, 0), sums = device.Upload([7, 7, 7]);
        Assert.Equal(0, Reduce.Sum(empty));
        Assert.Equal(Affine.Identity, Reduce.Aggregate(device.Allocate<Affine>(0), Affine.Identity, Affine.Then));
        Reduce.Sum(empty, axes: [1], into: sums);
        Assert.Equal([0, 0, 0], sums.ToArray());
        Assert.Equal([0], Reduce.Min(empty, axes: [0]).Shape);
    }

    [Fact]
    public void Each_operation_has_its_identity()
    {
        using var empty = Cpu.Allocate<short>(0);
        Assert.Equal((1, -1, 0, 0), (Reduce.Product(empty), Reduce.And(empty), Reduce.Or(empty), Reduce.Xor(empty)));
        Assert.True(Reduce.And(0, i => empty[i] > 0));
        Assert.Equal(0, BitConverter.SingleToInt32Bits(Reduce.Sum(Cpu.Allocate<float>(0))));
    }

    [Fact]
    public void An_extreme_of_nothing_is_an_error()
    {
        using var empty = Cpu.Allocate<float>(3, 0);
        Assert.Contains("Min of no elements", Assert.Throws<ArgumentException>(() => Reduce.Min(empty)).Message);
        Assert.Contains("Max of no elements", Assert.Throws<ArgumentException>(() => Reduce.Max(empty, axes: [1])).Message);
        Assert.Contains("ArgMin of no elements", Assert.Throws<ArgumentException>(() => Reduce.ArgMin(0, i => empty[i])).Message);
    }

    [Fact]
    public void A_bad_or_repeated_axis_is_named()
    {
        using var grid = Cpu.Allocate<int>(2, 3);
        Assert.Contains("no axis 2", Assert.Throws<ArgumentOutOfRangeException>("axes", () => Reduce.Sum(grid, axes: [2])).Message);
        Assert.Contains("no axis -3", Assert.Throws<ArgumentOutOfRangeException>("axis", () => Scan.Inclusive(grid, axis: -3)).Message);
        Assert.Contains("axis 1 twice", Assert.Throws<ArgumentException>("axes", () => Reduce.Sum(grid, axes: [1, -1])).Message);
    }

    [Fact]
    public void A_destination_must_fit_and_be_on_the_same_device()
    {
        using Buffer<int> block = Cpu.Allocate<int>(2, 3, 4), elsewhere = TestDevices.NvidiaLike.Allocate<int>(1);
        block.Fill(1);
        foreach (int[] shape in (int[][])[[2, 4], [8], [2, 1, 4]])
        {
            using var into = Cpu.Allocate<int>(shape);
            Reduce.Sum(block, axes: [1], into);
            Assert.Equal(Enumerable.Repeat(3, 8), into.ToArray());
        }

        Assert.Contains("[2, 4]", Assert.Throws<ArgumentException>("into", () => Reduce.Sum(block, axes: [1], Cpu.Allocate<int>(4, 2))).Message);
        Assert.Contains("one element", Assert.Throws<ArgumentException>("into", () => Reduce.Sum(block, Cpu.Allocate<int>(2))).Message);
        Assert.Contains("another device", Assert.Throws<ArgumentException>("into", () => Reduce.Sum(block, elsewhere)).Message);
        Assert.Throws<ArgumentException>(() => Reduce.Sum(24, i => block[i], elsewhere));
    }

    [Theory, MemberData(nameof(Devices))]
    public void The_destination_may_be_part_of_the_source(string target)
    {
        using var grid = Targets.Get(target).Upload([.. Enumerable.Range(0, 600)], 200, 3);
        Reduce.Sum(grid, axes: [1], into: grid.Slice(400, 200));
        Assert.Equal(Enumerable.Range(0, 200).Select(row => (9 * row) + 3), grid.ToArray()[400..]);
    }

    [Fact]
    public void An_operation_that_a_type_lacks_names_the_remedy()
    {
        Assert.Contains("Reduce.Aggregate", Assert.Throws<ArgumentException>(() => Reduce.Sum(Cpu.Allocate<Affine>(2))).Message);
        Assert.Throws<ArgumentException>(() => Reduce.Xor(Cpu.Allocate<float>(2)));
        Assert.Throws<ArgumentException>(() => Reduce.Sum(Cpu.Allocate<bool>(2)));
        Assert.Throws<ArgumentException>(() => Reduce.Max(Cpu.Allocate<ComplexF>(2)));
        Assert.Throws<ArgumentException>(() => Reduce.Product(Cpu.Allocate<Matrix4x4>(2)));
        Assert.Throws<ArgumentException>(() => Reduce.ArgMin(Cpu.Allocate<Vector2>(2)));
        Assert.Throws<ArgumentException>(() => Reduce.Sum(Cpu.Allocate<decimal>(2)));
        Assert.Throws<ArgumentException>(() => Reduce.Sum(Cpu.Allocate<Int128>(2)));
    }

    [Fact]
    public void Null_disposed_and_negative_arguments_are_refused()
    {
        var disposed = Cpu.Allocate<int>(4);
        disposed.Dispose();
        Assert.Throws<ObjectDisposedException>(() => Reduce.Sum(disposed));
        Assert.Throws<ObjectDisposedException>(() => Scan.Inclusive(disposed));
        Assert.Throws<ArgumentNullException>("source", () => Reduce.Sum<int>(null!));
        Assert.Throws<ArgumentOutOfRangeException>("count", () => Reduce.Sum(-1, i => i));
    }
}
