using System.Numerics.Tensors;

namespace KernelDsl.Benchmarks.Reductions;

/// <summary>Reductions and scans on Cpu, against the base library's vector routines on all cores, plain loops, or the whole sum.</summary>
internal sealed class ReductionSuite : Suite
{
    public const string WholeSum = "our whole sum";

    private const int N = 1 << 24;
    private const string Tensors = "TensorPrimitives";

    public override string Name => "reduce";

    public override void Run(Table table)
    {
        table.Row("sum, 2^24 floats", Tensors, 1.2, () => Whole((x, _) => Reduce.Sum(x), (x, _) => TensorPrimitives.Sum(x), Enumerable.Sum));
        table.Row("dot, 2^24 floats", Tensors, 1.2, () => Whole((x, y) => Reduce.Sum(N, i => x[i] * y[i]), TensorPrimitives.Dot, Enumerable.Sum));
        table.Row("max, 2^24 floats", Tensors, null, () => Whole((x, _) => Reduce.Max(x), (x, _) => TensorPrimitives.Max(x), Enumerable.Max));
        table.Row("index of max, 2^24 floats", Tensors, null, ArgMax);
        table.Row("Aggregate with +, 2^24 floats", Tensors, null,
            () => Whole((x, _) => Reduce.Aggregate(x, 0, (p, q) => p + q), (x, _) => TensorPrimitives.Sum(x), Enumerable.Sum));
        table.Row("column sums, 4096×4096", WholeSum, 1.5, () => Axis(Backend.Cpu, 4096, axis: 0));
        foreach (int columns in (int[])[3, 100, 1000])
            table.Row($"column sums, {N / columns}×{columns}", WholeSum, null, () => Axis(Backend.Cpu, columns, axis: 0));
        foreach (int columns in (int[])[3, 16, 32, 100, 4096])
            table.Row($"row sums, {N / columns}×{columns}", WholeSum, null, () => Axis(Backend.Cpu, columns, axis: 1));
        table.Row("scan, 2^24 ints", "a loop on one core", null, () => Scans(Backend.Cpu, N));
        table.Row("scan of each row, 2^17×128 ints", "a loop on all cores", null, () => Scans(Backend.Cpu, 128));
    }

    private delegate float PartReduction(ReadOnlySpan<float> x, ReadOnlySpan<float> y);

    private static Times Whole(Func<Buffer<float>, Buffer<float>, float> ours, PartReduction part, Func<IEnumerable<float>, float> combine)
    {
        using var device = Device.Open(Backend.Cpu);
        float[] hostX = Inputs.Floats(N, 0, 1), hostY = Inputs.Floats(N, 0, 1, seed: 2);
        using Buffer<float> x = device.Upload(hostX), y = device.Upload(hostY);
        float result = 0, peerResult = 0;
        float Part(int start, int length) => part(hostX.AsSpan(start, length), hostY.AsSpan(start, length));
        return Timing.Compare(() => result = ours(x, y), () => peerResult = combine(OnAllCores(Part)), () =>
        {
            // The peer adds long runs in sequence. Short ones give an accurate answer.
            float accurate = combine(Enumerable.Range(0, N / 1024).Select(piece => Part(piece * 1024, 1024)));
            Check.Close([accurate], [result], 1e-6);
            Check.Close([accurate], [peerResult], 1e-3);
        });
    }

    private static Times ArgMax()
    {
        using var device = Device.Open(Backend.Cpu);
        float[] host = Inputs.Floats(N);
        using var x = device.Upload(host);
        int index = -1, peerIndex = -2;
        return Timing.Compare(
            () => index = Reduce.ArgMax(x),
            () => peerIndex = OnAllCores((start, length) => start + TensorPrimitives.IndexOfMax(host.AsSpan(start, length))).Order().MaxBy(i => host[i]),
            () => Check.Equal([peerIndex], [index]));
    }

    public static Times Axis(Backend backend, int columns, int axis)
    {
        int rows = N / columns;
        using var device = Device.Open(backend);
        float[] host = Inputs.Floats(rows * columns, 0, 1);
        using Buffer<float> grid = device.Upload(host, rows, columns), sums = device.Allocate<float>(axis == 0 ? columns : rows);
        void Ours()
        {
            Reduce.Sum(grid, [axis], sums);
            device.Wait();
        }

        return Timing.Compare(Ours, () => Reduce.Sum(grid), () =>
        {
            double[] exact = new double[sums.Length];
            for (int i = 0; i < host.Length; i++)
                exact[axis == 0 ? i % columns : i / columns] += host[i];
            Check.Close<double>(exact, Array.ConvertAll(sums.ToArray(), sum => (double)sum), 1e-6);
        });
    }

    public static Times Scans(Backend backend, int length)
    {
        using var device = Device.Open(backend);
        int[] host = Array.ConvertAll(Inputs.Floats(N, 0, 1000), value => (int)value);
        using var grid = device.Upload(host, N / length, length);
        void Ours()
        {
            Scan.Inclusive(grid, axis: 1);
            device.Wait();
        }

        void Theirs() => AllCores.Split(N / length, (first, count) =>
        {
            for (int row = first; row < first + count; row++)
            {
                int running = 0;
                foreach (ref int value in host.AsSpan(row * length, length))
                    value = running += value;
            }
        });
        return Timing.Compare(Ours, Theirs, () =>
        {
            // The two have run different numbers of times.
            grid.CopyFrom(host);
            Ours();
            Theirs();
            Check.Equal<int>(host, grid.ToArray());
        });
    }

    private static List<T> OnAllCores<T>(Func<int, int, T> work)
    {
        var results = new List<T>();
        AllCores.Split(N, (start, length) =>
        {
            var result = work(start, length);
            lock (results)
                results.Add(result);
        });
        return results;
    }
}
