namespace KernelDsl.Tests.Language;

/// <summary>Shapes of code that go another way on drivers which loop over a workgroup's invocations.</summary>
[Trait("Rerun", "Full")]
public sealed class WorkgroupLoopTests
{
    public static TheoryData<Backend> Backends => TestDevices.All;

    [Theory, MemberData(nameof(Backends))]
    public void One_invocation_acts_alone_after_a_barrier_in_a_branch(Backend backend)
    {
        using var counts = TestDevices.Get(backend).Allocate<int>(2);

        Shader.Create((Buffer<int> count, int rounds) =>
        {
            Span<int> ones = Workgroup.Shared<int>(32);
            if (rounds > 0)
            {
                ones[Invocation.LocalIndex] = 1;
                Workgroup.Barrier();
                if (Invocation.LocalIndex == 0)
                    Atomic.Add(ref count[0], ones[1]);
            }

            Atomic.Add(ref count[1], 1);
        }, new ShaderOptions { WorkgroupSize = 32, Unchecked = true }).Run(Launch.Workgroups(2), counts, 3);

        Assert.Equal([2, 64], counts.ToArray());
    }

    [Theory, MemberData(nameof(Backends))]
    public void An_index_that_leaves_its_range_in_any_workgroup_is_caught(Backend backend)
    {
        const int Count = 1024;
        using var device = TestDevices.Open(backend);
        using var whole = device.Allocate<int>(Count + 8);
        var view = whole.Slice(4, Count);
        void Run(int count, int scale, int shift)
        {
            device.For(count, i => view[i * scale + shift] = i);
            device.Wait();
        }

        Run(Count, -1, Count - 1);
        Assert.Equal(Enumerable.Range(0, Count).Reverse(), view.ToArray());
        Run(Count - 300, 1, 0);
        Assert.Equal(Enumerable.Range(0, Count).Select(i => i < Count - 300 ? i : Count - 1 - i), view.ToArray());
        foreach (var (count, scale,
            shift) in new[] { (Count, 1, 1), (Count, 1, -1), (Count, 2, 0), (Count, -1, Count), (256, 16843010, 0), (256, 1, int.MaxValue) })
            Assert.Throws<ShaderException>(() => Run(count, scale, shift));
        Assert.All(whole.ToArray()[..4].Concat(whole.ToArray()[^4..]), untouched => Assert.Equal(0, untouched));
    }
}
