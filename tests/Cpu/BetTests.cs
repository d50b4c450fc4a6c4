namespace KernelDsl.Tests.Cpu;

/// <summary>Rows long enough for the code that bets on its patterns, and runs a batch again when it loses.</summary>
public sealed class BetTests
{
    private const int Rows = 3, Columns = 1024;

    public static TheoryData<int> Bits => Widths.All;

    [Theory, MemberData(nameof(Bits))]
    public void No_write_happens_twice(int bits)
    {
        Action<Device, Buffer<int>, Buffer<int>>[] kernels =
        [
            (device, source, sums) => device.For(Rows, Columns, (y, x) => sums[y, x] += source[Math.Max(x - 1, 0)] + source[(x + 1) % Columns]),
            (device, source, sums) => device.For(Rows, Columns, (y, x) =>
            {
                sums[y, x]++;
                sums[y, x] += source[Math.Max(x - 1, 0)];
            }),
            (device, source, sums) => device.For(Rows, Columns, (y, x) =>
            {
                if (y == 1)
                    sums[y, x] += 5;
                if (x > 100)
                    sums[y, x] += source[Math.Min(x + 7, Columns - 1)];
            }),
            (device, source, sums) => device.For(Rows, Columns, (y, x) =>
            {
                for (int k = 0; k < y + 2; k++)
                    sums[y, x] += source[Math.Max(x - 3 * k, 0)];
            }),
            (device, source, sums) => device.For(Rows, Columns, (y, x) =>
            {
                if (x == 0 || y == 0)
                {
                    sums[y, x]--;
                    return;
                }

                int total = 0;
                for (int i = x; i < source.Length; i += 100 + y)
                    total += source[i - 1];
                sums[y, x] += total;
            }),
            (device, source, sums) => device.For(Rows, Columns, (y, x) =>
            {
                sums[y, x] += source[0] + source[1] + source[2] + source[3];
                if (y > 0)
                    sums[y, x] += source[y - 1];
            }),
        ];
        using Device cpu = Widths.Open(bits), debug = Device.Open(Backend.Debug);
        foreach (var kernel in kernels)
            Assert.Equal(Run(debug, kernel), Run(cpu, kernel));
    }

    [Theory, MemberData(nameof(Bits))]
    public void A_check_that_fails_for_a_whole_row_is_reported(int bits)
    {
        using var device = Widths.Open(bits);
        var error = Assert.Throws<ShaderException>(() => Run(device, (_, source, sums) =>
            device.For(Rows, Columns, (y, x) => sums[y, x] = source[0] + source[1] + source[2] + source[3] + source[y * 777])));
        Assert.Contains("1554", error.Message, StringComparison.Ordinal);
    }

    private static int[] Run(Device device, Action<Device, Buffer<int>, Buffer<int>> kernel)
    {
        using var source = device.Upload(Enumerable.Range(1, Columns).Select(i => i * i).ToArray());
        using var sums = device.Allocate<int>(Rows, Columns);
        kernel(device, source, sums);
        return sums.ToArray();
    }
}
