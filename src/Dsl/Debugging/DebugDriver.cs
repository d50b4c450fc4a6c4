using KernelDsl.Backends;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Runtime;

/// <summary>A recorded call of a user's delegate, in the place of a compiled kernel.</summary>
internal sealed class DelegateKernel(ValidatedKernel source, Action run) : CompiledKernel(source)
{
    public void Run() => run();

    public override void Dispose()
    {
    }
}

/// <summary>The Cpu driver, which holds the memory and runs the kernels that have no delegate, under the Debug back end's name.</summary>
internal sealed class DebugDriver(Driver cpu) : DelegatingDriver(cpu)
{
    public override DeviceInfo Info { get; } = Describe(cpu.Info);

    public static DeviceInfo Describe(DeviceInfo cpu) => new(Backend.Debug, "C# delegates", DeviceKind.Cpu)
    {
        Version = cpu.Version,
        Driver = cpu.Driver,
        MemorySize = cpu.MemorySize,
        Limits = cpu.Limits with { SubgroupSize = 1 },
        Features = cpu.Features,
    };

    public override void Dispatch(CompiledKernel kernel, ReadOnlySpan<MemoryRange> buffers, ReadOnlySpan<byte> arguments, Int3 workgroups)
    {
        if (kernel is DelegateKernel recorded)
            recorded.Run();
        else
            Inner.Dispatch(kernel, buffers, arguments, workgroups);
    }
}
