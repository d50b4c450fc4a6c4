using System.Runtime.InteropServices;
using KernelDsl.Backends;
using KernelDsl.Backends.Cuda;
using KernelDsl.Backends.OpenCL;
using KernelDsl.Backends.Vulkan;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Emit.CLike;
using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Passes;

namespace KernelDsl.Tests.Translation;

/// <summary>One way from IR to results. Its driver is shared by the tests, which take turns.</summary>
internal sealed class Route(Driver driver, Func<ValidatedKernel, CompiledKernel>? compile = null)
{
    public const string OpenCL = "OpenCL C";
    public const string Ilgpu = "ILGPU's CPU accelerator";

    private static readonly Dictionary<string, Lazy<Route>> Routes = new()
    {
        [OpenCL] = new(() => new Route(Open(new OpenCLProvider()))),
        ["GLSL"] = new(ThroughGlslang),
        [Ilgpu] = new(() => new Route(Open(CudaProvider.OnCpu()))),
    };

    public static IEnumerable<string> Names => Routes.Keys;

    public static TheoryData<string> All => [.. Names];

    public Driver Driver => driver;

    public static Route Named(string name) => Routes[name].Value;

    public static Driver Open(DriverProvider provider)
    {
        try
        {
            return provider.Open(provider.List()[0], new DeviceOptions());
        }
        catch (DeviceUnavailableException missing)
        {
            Requirement.Check(false, missing.Message);
            throw;
        }
    }

    /// <summary>Runs the kernel on copies of the arrays, and copies them back.</summary>
    public void Run(KernelBuilder code, Int3 workgroups, byte[] arguments, params Array[] buffers)
    {
        var kernel = Pipeline.Run(code.Build(), driver.Target);
        int[] fault = new int[FaultRecord.Size / sizeof(int)];
        if (kernel.Kernel.FaultId is { } id)
        {
            buffers = [.. buffers, fault];
            Array.Resize(ref arguments, kernel.Kernel.ArgumentBytes);
            arguments[id.Offset] = 1;
        }

        lock (driver)
        {
            using var compiled = (compile ?? driver.Compile)(kernel);
            var ranges = Array.ConvertAll(buffers, buffer => driver.Allocate(Buffer.ByteLength(buffer)).Whole);
            for (int i = 0; i < buffers.Length; i++)
                driver.Write(ranges[i], BytesOf(buffers[i]));

            // An array that is given twice is one piece of memory.
            driver.Dispatch(compiled, Array.ConvertAll(buffers, buffer => ranges[Array.IndexOf(buffers, buffer)]), arguments, workgroups);
            for (int i = buffers.Length - 1; i >= 0; i--)
            {
                driver.Read(ranges[i], BytesOf(buffers[i]));
                ranges[i].Memory.Dispose();
            }
        }

        Assert.Equal(0, fault[0]);
    }

    private static Route ThroughGlslang()
    {
        var vulkan = (VulkanDriver)Open(DriverProviders.For(Backend.Vulkan));
        var dialect = Glsl.WithPushConstantLimit(vulkan.Info.Limits.MaxInlineArgumentSize);
        return new Route(vulkan, kernel => vulkan.Compile(kernel, SourceCompilers.Glslang(SourcePrinter.Print(kernel, dialect).Text)));
    }

    private static Span<byte> BytesOf(Array array) => MemoryMarshal.CreateSpan(
        ref MemoryMarshal.GetArrayDataReference(array), Buffer.ByteLength(array));
}
