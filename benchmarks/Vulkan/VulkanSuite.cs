using KernelDsl.Benchmarks.Peers;

namespace KernelDsl.Benchmarks.Vulkan;

/// <summary>Our kernels, with their bounds checks, against GLSL that has none, on the same driver.</summary>
internal sealed class VulkanSuite : Suite
{
    private const int WorkgroupSize = 256;

    private static readonly string SaxpySource = $$"""
        #version 450
        layout(local_size_x = {{WorkgroupSize}}) in;
        layout(binding = 0) restrict readonly buffer X { float x[]; };
        layout(binding = 1) restrict buffer Y { float y[]; };
        layout(push_constant) uniform Arguments { uint n; float a; };
        void main()
        {
            uint i = gl_GlobalInvocationID.x;
            if (i < n)
                y[i] = a * x[i] + y[i];
        }
        """;

    public override string Name => "vulkan";

    public override void Run(Table table)
    {
        // The largest count that one dispatch of the peer covers on every device.
        table.Row("saxpy, 65,535 × 256 floats", "hand-written GLSL", 1.2, () => Saxpy(65535 * WorkgroupSize, launches: 1));
        table.Row("saxpy, 2^20 floats", "hand-written GLSL", 1.2, () => Saxpy(1 << 20, launches: 1));
        table.Row("replay of 1,000 saxpys of 256 floats", "hand-recorded command buffer", 1.2, () => Saxpy(256, launches: 1000));
        table.Row("replay of 1,000 saxpys of 4,096 floats", "hand-recorded command buffer", 1.2, () => Saxpy(4096, launches: 1000));
    }

    // A single launch is issued afresh each time. Several are recorded, each with a factor of its own.
    private static Times Saxpy(int n, int launches)
    {
        using var device = Device.Open(Backend.Vulkan);
        using var peer = new HandWrittenGlsl(device.Info);
        float[] hostX = Inputs.Floats(n), hostY = Inputs.Floats(n, seed: 2), factors = Inputs.Floats(launches, seed: 3);
        using Buffer<float> x = device.Upload(hostX), y = device.Upload(hostY);
        var (peerX, peerY) = (peer.Upload(hostX), peer.Upload(hostY));
        var theirs = peer.Record(
            [.. factors.Select(a => new GlslLaunch(SaxpySource, [peerX, peerY], [n, BitConverter.SingleToInt32Bits(a)], n / WorkgroupSize))]);

        void Issue()
        {
            foreach (float a in factors)
                device.For(n, i => y[i] = a * x[i] + y[i]);
        }

        using var graph = device.Record(Issue);
        void Ours()
        {
            if (launches == 1)
                Issue();
            else
                graph.Submit();
            device.Wait();
        }

        return Timing.Compare(Ours, theirs, () =>
        {
            y.CopyFrom(hostY);
            peer.Write(peerY, hostY);
            Ours();
            theirs();
            float total = factors.Sum();
            float[] expected = [.. hostY.Select((value, i) => total * hostX[i] + value)];
            Check.Close<float>(expected, y.ToArray(), 1e-4);
            Check.Close<float>(expected, peer.Read<float>(peerY), 1e-4);
        });
    }
}
