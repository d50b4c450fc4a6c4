namespace KernelDsl.Tests.Cpu;

/// <summary>Launches long enough for several threads, which each accumulate into a copy of a buffer where that cannot be seen.</summary>
public sealed class TallyTests
{
    private const int Count = 400_000, Launches = 20;

    [Fact]
    public void Copies_are_combined_with_what_the_buffers_held()
    {
        using var device = Device.Open(Backend.Cpu);
        using var sums = device.Upload([7L, 8L, 9L]);
        using var least = device.Upload([int.MaxValue, -1_000_000]);
        using var most = device.Upload([5u, uint.MaxValue]);
        using var bits = device.Upload([-1, 0, 0]);
        var (kept, mixed) = (bits.Slice(0, 1), bits.Slice(1, 2));
        for (int launch = 0; launch < Launches; launch++)
        {
            device.For(Count, i =>
            {
                Atomic.Add(ref sums[i % 3], i);
                Atomic.Min(ref least[i & 1], -i);
                Atomic.Max(ref most[i & 1], 3_000_000_000 + (uint)i);
                Atomic.And(ref kept[0], ~i);
                Atomic.Or(ref mixed[0], i);
                Atomic.Add(ref mixed[1], 1);
            });
        }

        Assert.Equal(Enumerable.Range(0, 3).Select(k => 7 + k + Launches * Enumerable.Range(0, Count).Where(i => i % 3 == k).Sum(i => (long)i)),
            sums.ToArray());
        Assert.Equal([2 - Count, -1_000_000], least.ToArray());
        Assert.Equal([3_000_000_000 + Count - 2, uint.MaxValue], most.ToArray());
        Assert.Equal([-1 << 19, (1 << 19) - 1, Launches * Count], bits.ToArray());
    }

    [Fact]
    public void A_buffer_that_is_also_bound_under_another_name_is_not_copied()
    {
        using var device = Device.Open(Backend.Cpu);
        using var counter = device.Allocate<int>(2);
        using var seen = device.Allocate<int>(Count);
        var alias = counter.Slice(1, 1);
        for (int launch = 0; launch < Launches; launch++)
        {
            counter.Fill(0);
            device.For(Count, i =>
            {
                Atomic.Add(ref counter[1], 1);
                seen[i] = Atomic.Add(ref alias[0], 0);
            });
            Assert.Equal(Count, seen.ToArray().Max());
        }
    }

    [Fact]
    public void Floats_added_to_one_place_lose_no_update()
    {
        using var device = Device.Open(Backend.Cpu);
        using var total = device.Allocate<float>(1);
        for (int launch = 0; launch < Launches; launch++)
        {
            device.For(Count + 1, i =>
            {
                if (i % 4 == 1)
                    Atomic.Add(ref total[0], i % 8);
            });
        }

        Assert.Equal([Launches * (Count / 8) * 6f], total.ToArray());
    }
}
