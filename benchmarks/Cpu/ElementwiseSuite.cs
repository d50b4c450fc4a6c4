using System.Numerics.Tensors;

namespace KernelDsl.Benchmarks.Cpu;

/// <summary>One result for each element, against the base library's vector routines on all cores.</summary>
internal sealed class ElementwiseSuite : Suite
{
    private const string Peer = "TensorPrimitives";
    private const int Few = 1 << 17;

    private delegate void SpanFunction(ReadOnlySpan<float> source, Span<float> destination);

    public override string Name => "elementwise";

    public override void Run(Table table)
    {
        table.Row("saxpy, 2^24 floats", Peer, 1.2, () => Saxpy(1 << 24));
        table.Row("Exp, 2^22 floats", Peer, 1.3, () => Map(TensorPrimitives.Exp, (device, x, y) => device.For(x.Length, i => y[i] = MathF.Exp(x[i]))));
        table.Row("Sin, 2^22 floats", Peer, 1.3, () => Map(TensorPrimitives.Sin, (device, x, y) => device.For(x.Length, i => y[i] = MathF.Sin(x[i]))));
    }

    private static Times Saxpy(int n)
    {
        using var device = Device.Open(Backend.Cpu);
        float[] hostX = Inputs.Floats(n), hostY = Inputs.Floats(n, seed: 2);
        using Buffer<float> x = device.Upload(hostX), y = device.Upload(hostY);
        float a = 0.5f;
        void Ours() => device.For(n, i => y[i] = a * x[i] + y[i]);
        void Theirs() => AllCores.Split(n, (start, length) =>
            TensorPrimitives.MultiplyAdd(hostX.AsSpan(start, length), a, hostY.AsSpan(start, length), hostY.AsSpan(start, length)));
        Timing.WarmUp(() => TensorPrimitives.MultiplyAdd(hostX.AsSpan(0, Few), a, hostY.AsSpan(0, Few), hostY.AsSpan(0, Few)));
        return Timing.Compare(Ours, Theirs, () =>
        {
            // The two have run different numbers of times.
            y.CopyFrom(hostY);
            Ours();
            Theirs();
            Check.Close<float>(hostY, y.ToArray(), 1e-6);
        });
    }

    private static Times Map(SpanFunction peer, Action<Device, Buffer<float>, Buffer<float>> ours)
    {
        const int N = 1 << 22;
        using var device = Device.Open(Backend.Cpu);
        float[] hostX = Inputs.Floats(N, -4, 4), hostY = new float[N];
        using Buffer<float> x = device.Upload(hostX), y = device.Allocate<float>(N);
        Timing.WarmUp(() => peer(hostX.AsSpan(0, Few), hostY));
        return Timing.Compare(
            () => ours(device, x, y),
            () => AllCores.Split(N, (start, length) => peer(hostX.AsSpan(start, length), hostY.AsSpan(start, length))),
            () => Check.Close<float>(hostY, y.ToArray(), 1e-6));
    }
}
