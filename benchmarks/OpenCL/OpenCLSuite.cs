namespace KernelDsl.Benchmarks.OpenCL;

/// <summary>Generated OpenCL C, with its bounds checks, against what one would write by hand for the same driver.</summary>
internal sealed class OpenCLSuite : Suite
{
    private const string Peer = "hand-written OpenCL C";

    private const string SaxpySource = """
        __kernel void saxpy(float a, __global const float* x, __global float* y)
        {
            size_t i = get_global_id(0);
            y[i] = a * x[i] + y[i];
        }
        """;

    public override string Name => "opencl";

    public override void Run(Table table)
    {
        table.Row("saxpy, 2^24 floats", Peer, 1.2, () => Saxpy(1 << 24));
        table.Row("saxpy, 2^20 floats", Peer, 1.2, () => Saxpy(1 << 20));
    }

    private static Times Saxpy(int n)
    {
        float a = 0.5f;
        float[] hostX = Inputs.Floats(n), hostY = Inputs.Floats(n, seed: 2);
        using var device = Device.Open(Backend.OpenCL);
        using Buffer<float> x = device.Upload(hostX), y = device.Upload(hostY);
        using var peer = new HandWrittenOpenCL();
        var peerY = peer.Upload(hostY);
        var kernel = peer.Build(SaxpySource, "saxpy", a, peer.Upload(hostX), peerY);
        int ourRuns = 0, peerRuns = 0;
        void Ours()
        {
            device.For(n, i => y[i] = a * x[i] + y[i]);
            device.Wait();
            ourRuns++;
        }

        void Theirs()
        {
            peer.Launch(kernel, [(nuint)n]);
            peer.Finish();
            peerRuns++;
        }

        float[] After(int runs) => [.. hostX.Zip(hostY, (first, second) => runs * a * first + second)];
        return Timing.Compare(Ours, Theirs, () =>
        {
            Check.Close<float>(After(ourRuns), y.ToArray(), ourRuns * 1e-7);
            Check.Close<float>(After(peerRuns), peer.Read<float>(peerY, n), peerRuns * 1e-7);
        });
    }
}
