using KernelDsl.Benchmarks.Peers;

namespace KernelDsl.Benchmarks.Reductions;

/// <summary>A sum on Vulkan and OpenCL, against kernels written by hand. Those leave their last few additions to the host.</summary>
internal sealed class DriverReductionSuite : Suite
{
    private const int N = 1 << 24, Workgroups = 256;

    private const string GlslSource = """
        #version 450
        #extension GL_KHR_shader_subgroup_arithmetic : require
        layout(local_size_x = 64) in;
        layout(binding = 0) restrict readonly buffer X { vec4 x[]; };
        layout(binding = 1) restrict writeonly buffer Sums { float sums[]; };
        layout(push_constant) uniform Arguments { uint count; };
        shared float partial[64];
        void main()
        {
            uint each = count / 4 / gl_NumWorkGroups.x, start = gl_WorkGroupID.x * each;
            vec4 total = vec4(0);
            for (uint i = start + gl_LocalInvocationID.x; i < start + each; i += 128)
                total += x[i] + x[i + 64];
            partial[gl_SubgroupID] = subgroupAdd((total.x + total.y) + (total.z + total.w));
            barrier();
            if (gl_LocalInvocationID.x == 0)
            {
                float sum = 0;
                for (uint i = 0; i < gl_NumSubgroups; i++)
                    sum += partial[i];
                sums[gl_WorkGroupID.x] = sum;
            }
        }
        """;

    // What suits a software driver: small workgroups that read on and on, and no barrier.
    private const string NarrowGlslSource = """
        #version 450
        layout(local_size_x = 8) in;
        layout(binding = 0) restrict readonly buffer X { float x[]; };
        layout(binding = 1) restrict writeonly buffer Sums { float sums[]; };
        layout(push_constant) uniform Arguments { uint count; };
        void main()
        {
            uint each = count / gl_NumWorkGroups.x, start = gl_WorkGroupID.x * each + gl_LocalInvocationID.x;
            float total = 0;
            for (uint i = start; i < start + each; i += 64)
                total += ((x[i] + x[i + 8]) + (x[i + 16] + x[i + 24])) + ((x[i + 32] + x[i + 40]) + (x[i + 48] + x[i + 56]));
            sums[gl_GlobalInvocationID.x] = total;
        }
        """;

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
        table.Row("sum on Vulkan, 2^24 floats", "GLSL with subgroups", 1.2, () => Vulkan(GlslSource, Workgroups));
        table.Row("sum on Vulkan, 2^24 floats", "GLSL with narrow workgroups", 1.2, () => Vulkan(NarrowGlslSource, 8 * Workgroups));
        table.Row("sum on OpenCL, 2^24 floats", "OpenCL C with a local tree", 1.2, () => OpenCL(TreeSource, 256));
        table.Row("sum on OpenCL, 2^24 floats", "OpenCL C with float16 streams", 1.2, () => OpenCL(StreamSource, 1));
        foreach (var backend in (Backend[])[Backend.Vulkan, Backend.OpenCL])
        {
            table.Row($"column sums on {backend}, 4096×4096", ReductionSuite.WholeSum, null, () => ReductionSuite.Axis(backend, 4096, axis: 0));
            table.Row($"row sums on {backend}, 2^19×32", ReductionSuite.WholeSum, null, () => ReductionSuite.Axis(backend, 32, axis: 1));
            table.Row($"scan on {backend}, 2^24 ints", "a loop on one core", null, () => ReductionSuite.Scans(backend, N));
        }
    }

    private static Times Vulkan(string source, int partialSums)
    {
        float[] values = Inputs.Floats(N, 0, 1);
        using var peer = new HandWrittenGlsl(Runtime.DeviceDiscovery.System.Best(Backend.Vulkan));
        var sums = peer.Upload(new float[partialSums]);
        var run = peer.Record(new GlslLaunch(source, [peer.Upload(values), sums], [N], Workgroups));
        return Compare(Backend.Vulkan, values, () =>
        {
            run();
            return peer.Read<float>(sums).Sum();
        });
    }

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
