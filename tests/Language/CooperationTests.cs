namespace KernelDsl.Tests.Language;

[Trait("Rerun", "Always")]
public sealed class CooperationTests
{
    public static TheoryData<Backend> Backends => TestDevices.All;

    [Theory, MemberData(nameof(Backends))]
    public void A_tiled_matrix_product_is_right_when_the_tiles_overhang(Backend backend)
    {
        const int Tile = 8, Rows = 13, Inner = 19, Columns = 10;
        var multiply = Shader.Create((Buffer<int> c, Buffer<int> a, Buffer<int> b) =>
        {
            Span<int> left = Workgroup.Shared<int>(Tile * Tile), right = Workgroup.Shared<int>(Tile * Tile);
            var (x, y, row, column) = (Invocation.LocalId.X, Invocation.LocalId.Y, Invocation.GlobalId.Y, Invocation.GlobalId.X);
            int sum = 0;
            for (int start = 0; start < a.Size(1); start += Tile)
            {
                left[(y * Tile) + x] = row < a.Size(0) && start + x < a.Size(1) ? a[row, start + x] : 0;
                right[(y * Tile) + x] = start + y < b.Size(0) && column < b.Size(1) ? b[start + y, column] : 0;
                Workgroup.Barrier();
                for (int k = 0; k < Tile; k++)
                    sum += left[(y * Tile) + k] * right[(k * Tile) + x];
                Workgroup.Barrier();
            }

            if (row < c.Size(0) && column < c.Size(1))
                c[row, column] = sum;
        }, new ShaderOptions { WorkgroupSize = (Tile, Tile) });

        var device = TestDevices.Get(backend);
        int[] first = [.. Enumerable.Range(-100, Rows * Inner)], second = [.. Enumerable.Range(0, Inner * Columns).Select(i => i * i % 17)];
        using var a = device.Upload(first, Rows, Inner);
        using var b = device.Upload(second, Inner, Columns);
        using var c = device.Allocate<int>(Rows, Columns);
        multiply.Run(Launch.Invocations(Columns, Rows), c, a, b);
        Assert.Equal(
            Enumerable.Range(0, Rows * Columns).Select(i =>
                Enumerable.Range(0, Inner).Sum(k => first[(i / Columns * Inner) + k] * second[(k * Columns) + (i % Columns)])),
            c.ToArray());
    }

    [Theory, MemberData(nameof(Backends))]
    public void Atomics_lose_no_update_in_buffers_or_shared_memory(Backend backend)
    {
        const int Count = 256;
        var device = TestDevices.Get(backend);
        using var ints = device.Upload(new[] { 0, int.MaxValue, 0, -1, 0, 0, -1, 0 });
        using var longs = device.Upload(new[] { 0L, 0L });
        using var floats = device.Upload(new[] { 0f, float.PositiveInfinity, -0f, 1f, 0f });
        using var doubles = device.Allocate<double>(1);
        using var tickets = device.Allocate<int>(Count);
        Shader.Create((Buffer<int> ticket) =>
        {
            int i = Invocation.GlobalId.X;
            Span<float> local = Workgroup.Shared<float>(2);
            if (Invocation.LocalIndex < 2)
                local[Invocation.LocalIndex] = 0;
            Workgroup.Barrier();

            ticket[i] = Interlocked.Increment(ref ints[0]);
            Atomic.Min(ref ints[1], 100 - i);
            Atomic.Or(ref ints[2], 1 << (i % 20));
            Atomic.And(ref ints[3], ~(1 << (i % 3)));
            Atomic.Xor(ref ints[4], i * i);
            if (Atomic.CompareExchange(ref ints[6], i, -1) == -1)
                Atomic.Add(ref ints[5], 1);
            Atomic.Add(ref longs[0], 1L << 33);
            Atomic.Max(ref longs[1], (long)i << 32);
            Atomic.Add(ref floats[0], 0.5f);
            Atomic.Min(ref floats[1], 3 - i);
            Atomic.Max(ref floats[2], 0f);
            Atomic.Max(ref floats[3], i == 77 ? float.NaN : i);
            Atomic.Add(ref doubles[0], i);
            Atomic.Add(ref local[0], 1f);
            Atomic.Max(ref local[1], Invocation.LocalIndex);
            Workgroup.Fence();
            Workgroup.Barrier();
            if (Invocation.LocalIndex == 0)
                Atomic.Add(ref floats[4], local[0] + local[1]);
        }, new ShaderOptions { WorkgroupSize = 32 }).Run(tickets);

        Assert.Equal(Enumerable.Range(1, Count), tickets.ToArray().Order());
        Assert.Equal([Count, 101 - Count, (1 << 20) - 1, ~7, Enumerable.Range(0, Count).Aggregate(0, (all, i) => all ^ (i * i)), 1], ints.ToArray()[..6]);
        Assert.Equal([(long)Count << 33, (Count - 1L) << 32], longs.ToArray());
        Assert.Equal([Count / 2, 4 - Count, 0, float.NaN, Count / 32 * 63], floats.ToArray());
        Assert.False(float.IsNegative(floats.ToArray()[2]));
        Assert.Equal([Count * (Count - 1) / 2.0], doubles.ToArray());
    }

    [Theory, MemberData(nameof(Backends))]
    public void Subgroups_combine_all_their_lanes(Backend backend) => CheckSubgroups(TestDevices.Get(backend), diverges: false);

    [Theory, MemberData(nameof(Backends))]
    public void Subgroups_combine_only_the_lanes_that_reach_them(Backend backend) => CheckSubgroups(TestDevices.Get(backend), diverges: true);

    [Fact]
    public void Emulated_subgroups_have_the_size_of_the_profile()
    {
        Assert.Equal(32, CheckSubgroups(TestDevices.NvidiaLike, diverges: false));
        Assert.Equal(64, CheckSubgroups(TestDevices.AmdLike, diverges: false));
    }

    [Fact]
    public void A_barrier_that_only_the_linked_code_shows_to_be_divergent_is_refused()
    {
        var waitIf = Shader.Function((bool wanted) =>
        {
            if (wanted)
                Workgroup.Barrier();
            return 1;
        });
        var shader = Shader.Create((Buffer<int> b) => b[0] = waitIf(Invocation.LocalIndex == 0));
        Assert.Contains("CooperationTests.cs",
            Assert.Throws<ShaderCompilationException>(() => shader.GetSource(Target.Glsl)).Message, StringComparison.Ordinal);
    }

    // Gives the subgroup size that the shader saw.
    private static int CheckSubgroups(Device device, bool diverges)
    {
        const int Count = 128;
        float[] values = [.. Enumerable.Range(0, Count).Select(i => i == 70 ? float.NaN : (i * 37 % 23) - 11)];
        using var inputs = device.Upload(values);
        using var places = device.Allocate<(int Leader, int Lane, int Size)>(Count);
        using var results = device.Allocate<LaneResult>(Count);
        Shader.Create((Buffer<float> source) =>
        {
            int i = Invocation.GlobalId.X;
            places[i] = (Subgroup.BroadcastFirst(i), Subgroup.Lane, Subgroup.Size);
            if (Shader.Constant(diverges) && i % 3 == 0)
                return;
            float v = source[i];
            results[i] = new LaneResult(
                Subgroup.Sum(i), Subgroup.Xor((ulong)i << 30), Subgroup.InclusiveSum((double)i), Subgroup.ExclusiveSum((byte)i), Subgroup.Min(v),
                Subgroup.ExclusiveMax(v), Subgroup.All(v > -11), Subgroup.Any(v > 10), Subgroup.Ballot(v > 0).X, Subgroup.Elect(),
                Shader.Constant(diverges) ? Subgroup.Shuffle(i, Subgroup.Lane) : Subgroup.Shuffle(i, Subgroup.Size - 1 - Subgroup.Lane));
        }, new ShaderOptions { WorkgroupSize = 64 }).Run(Launch.Workgroups(Count / 64), inputs);

        var (place, actual) = (places.ToArray(), results.ToArray());
        foreach (var subgroup in Enumerable.Range(0, Count).GroupBy(i => place[i].Leader))
        {
            Assert.Equal(Enumerable.Range(0, place[0].Size), subgroup.Select(i => place[i].Lane).Order());
            int[] active = [.. subgroup.Where(i => !diverges || i % 3 != 0).OrderBy(i => place[i].Lane)];
            foreach (var (rank, i) in active.Index())
            {
                var expected = new LaneResult(
                    active.Sum(), active.Aggregate(0UL, (all, j) => all ^ ((ulong)j << 30)), active[..(rank + 1)].Sum(), (byte)active[..rank].Sum(),
                    active.Select(j => values[j]).Aggregate(Math.Min), active[..rank].Select(j => values[j]).Aggregate(float.NegativeInfinity, Math.Max),
                    active.All(j => values[j] > -11), active.Any(j => values[j] > 10),
                    active.Where(j => values[j] > 0 && place[j].Lane < 32).Aggregate(0u, (all, j) => all | (1u << place[j].Lane)),
                    rank == 0, diverges ? i : active[^(rank + 1)]);
                Assert.Equal(expected, actual[i]);
            }
        }

        return place[0].Size;
    }

    private readonly record struct LaneResult(
        int Sum, ulong Xor, double Inclusive, byte Exclusive, float Min, float MaxBefore, bool All, bool Any, uint Ballot, bool IsElected, int Shuffled);
}
