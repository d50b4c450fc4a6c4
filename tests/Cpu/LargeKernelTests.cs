namespace KernelDsl.Tests.Cpu;

public sealed class LargeKernelTests
{
    private const int SmallStack = 512 * 1024;

    public static TheoryData<int> Bits => Widths.All;

    [Fact]
    public void A_long_chain_of_operations_compiles_and_runs_on_a_small_stack()
    {
        var hash = Doubled(Shader.Function((uint x) => (x ^ (x >> 7)) * 0x9E3779B1 + 1), times: 12);
        uint[] results = [];
        var error = OnSmallStack(() =>
        {
            using var device = Device.Open(Backend.Cpu);
            using var hashes = device.Allocate<uint>(64);
            device.For(hashes.Length, i => hashes[i] = hash((uint)i) + hash((uint)hashes.Length));
            results = hashes.ToArray();
        });
        Assert.Null(error);
        Assert.Equal(Enumerable.Range(0, 64).Select(i => hash((uint)i) + hash(64)), results);
    }

    [Theory, MemberData(nameof(Bits))]
    public void Variables_masks_and_jumps_cross_the_methods_that_a_large_kernel_is_cut_into(int bits)
    {
        var mix = Doubled(Shader.Function((int x) =>
        {
            for (int round = 0; round < (x & 3); round++)
                x = x * 5 + round;
            return x % 3 == 0 ? x / 3 + 1 : x ^ 0x55;
        }), times: 5);
        var whole = Shader.Function((int x) =>
        {
            int total = 0;
            for (int round = 0; round < x % 4 + 1; round++)
            {
                int first = mix(x + round);
                if (first % 5 == 0)
                    continue;
                total += mix(first);
                if (total % 7 == 0)
                    break;
                if (total % 11 == 0)
                    return first;
                total ^= mix(total) + first;
            }

            return total;
        });

        using var device = Widths.Open(bits);
        using var results = device.Allocate<int>(192);
        device.For(results.Length, i => results[i] = whole(i));
        Assert.Equal(Enumerable.Range(0, results.Length).Select(whole), results.ToArray());
    }

    private static Func<T, T> Doubled<T>(Func<T, T> function, int times)
        where T : unmanaged => times == 0 ? function : Doubled(Shader.Function((T x) => function(function(x))), times - 1);

    private static Exception? OnSmallStack(Action work)
    {
        Exception? error = null;
        var thread = new Thread(() => error = Record.Exception(work), SmallStack);
        thread.Start();
        thread.Join();
        return error;
    }
}
