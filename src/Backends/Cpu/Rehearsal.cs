using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Passes;
using KernelDsl.Codegen.Simd;

namespace KernelDsl.Backends.Cpu;

/// <summary>
/// Most of the time to a process's first result goes into the runtime compiling our compiler. So a small kernel is compiled and run on
/// another core, while the program's own thread is still reading and linking its first shader.
/// </summary>
internal static class Rehearsal
{
    private static int started;

    public static void Start()
    {
        if (Environment.ProcessorCount > 1 && Interlocked.Exchange(ref started, 1) == 0)
            new Thread(RunQuietly) { IsBackground = true, Name = "KernelDsl rehearsal" }.UnsafeStart();
    }

    /// <summary>Adds half of its index to each of some zeros, and gives the last.</summary>
    public static unsafe float Run(int count)
    {
        var code = new KernelBuilder("rehearsal", new Int3(256));
        Argument length = code.Argument("length", ScalarType.Int32), factor = code.Argument("factor", ScalarType.Float32);
        var values = code.Buffer("values", sizeof(float), length);
        code.Extent = [length];
        var index = code.Declare("i", KernelBuilder.GlobalId());
        code.Add(new CheckIndex(code.AddFaultSite(FaultKind.IndexOutOfRange, null), index, length));
        var element = new Address(values, StorageType.Float32, index) { IsChecked = true };
        code.Store(element, factor * code.Temporary(index.ConvertTo(ScalarType.Float32)) + code.Temporary(new Load(element)));

        using var driver = new CpuDriver(CpuProvider.Describe(VectorUnit.Host), new DeviceOptions { MaxThreads = 1 }, VectorUnit.Host);
        var kernel = driver.Compile(Pipeline.Run(code.Build(), driver.Target));
        DeviceMemory data = driver.Allocate(count * sizeof(float)), faults = driver.Allocate(FaultRecord.Size);
        driver.Clear(data.Whole);
        byte[] arguments = new byte[kernel.Source.Kernel.ArgumentBytes];
        BitConverter.TryWriteBytes(arguments.AsSpan(length.Offset), count);
        BitConverter.TryWriteBytes(arguments.AsSpan(factor.Offset), 0.5f);
        driver.Dispatch(kernel, new[] { data.Whole, faults.Whole }, arguments, new Int3((count + 255) / 256));
        return ((float*)data.HostAddress)[count - 1];
    }

    private static void RunQuietly()
    {
        try
        {
            // Whole vectors and an edge.
            Run(count: 17);
        }
        catch (Exception)
        {
            // It must not end the process. The program's own kernels will meet whatever went wrong, and report it.
        }
    }
}
