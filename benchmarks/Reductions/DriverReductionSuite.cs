namespace KernelDsl.Benchmarks.Reductions;

/// <summary>A sum on Vulkan and OpenCL, against kernels written by hand. Those leave their last few additions to the host.</summary>
internal sealed class DriverReductionSuite : Suite
{
    private const int N = 1 << 24, Workgroups = 256;

    // What suits a GPU: coalesced wide loads, then a tree in local memory.
    private const string TreeSource = """
        __kernel void sum(__global const float4* x, int count, __global float* sums)
        {
            __local float tile[256];
            int self = get_local_id(0);
            float4 total = 0;
            for (int i = get_global_id(0); i < count / 4; i += get_global_size(0))
                total += x[i];
            tile[self] = (total.x + total.y) + (total.z + total.w);
            for (int distance = 128; distance > 0; distance /= 2)
            {
                barrier(CLK_LOCAL_MEM_FENCE);
                if (self < distance)
                    tile[self] += tile[self + distance];
            }
            if (self == 0)
                sums[get_group_id(0)] = tile[0];
        }
        """;

    // What suits a processor: each invocation streams through its own stretch in the widest vectors.
    private const string StreamSource = """
        __kernel void sum(__global const float16* x, int count, __global float* sums)
        {
            int each = count / 16 / get_global_size(0);
            x += each * get_global_id(0);
            float16 even = 0, odd = 0;
            for (int i = 0; i < each; i += 2)
            {
                even += x[i];
                odd += x[i + 1];
            }
            float8 eight = (even + odd).lo + (even + odd).hi;
            float4 four = eight.lo + eight.hi;
            sums[get_global_id(0)] = (four.x + four.y) + (four.z + four.w);
        }
        """;

    public override string Name => "driver-reduce";

    public override void Run(Table table)
    {
        table.Row("sum on Vulkan, 2^24 floats", "GLSL with subgroups", 1.2, Vulkan);
        table.Row("sum on OpenCL, 2^24 floats", "OpenCL C with a local tree", 1.2, () => OpenCL(TreeSource, 256));
        table.Row("sum on OpenCL, 2^24 floats", "OpenCL C with float16 streams", 1.2, () => OpenCL(StreamSource, 1));
    }

    private static Times Vulkan() => throw new PeerUnavailableException("soon");

    private static Times OpenCL(string source, uint workgroupSize)
    {
        float[] values = Inputs.Floats(N, 0, 1);
        using var peer = new HandWrittenOpenCL();
        var sums = peer.Upload(new float[Workgroups]);
        var kernel = peer.Build(source, "sum", peer.Upload(values), N, sums);
        return Compare(Backend.OpenCL, values, () =>
        {
            peer.Launch(kernel, [Workgroups * workgroupSize], [workgroupSize]);
            return peer.Read<float>(sums, Workgroups).Sum();
        });
    }

    private static Times Compare(Backend backend, float[] values, Func<float> peer)
    {
        using var device = Device.Open(backend);
        using var x = device.Upload(values);
        float sum = 0, peerSum = 0, exact = (float)values.Sum(value => (double)value);
        return Timing.Compare(() => sum = Reduce.Sum(x), () => peerSum = peer(), () => Check.Close([exact, exact], [sum, peerSum], 1e-6));
    }
}
