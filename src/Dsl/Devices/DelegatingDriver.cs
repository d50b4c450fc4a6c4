using KernelDsl.Backends;
using KernelDsl.Codegen;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Runtime;

/// <summary>Passes everything to another driver, which it owns. Recorded commands are replayed through its own members.</summary>
internal abstract class DelegatingDriver(Driver inner) : Driver
{
    public override DeviceInfo Info => Inner.Info;

    public override TargetProfile Target => Inner.Target;

    public override DeviceTraits Traits => Inner.Traits;

    protected Driver Inner { get; } = inner;

    public override DeviceMemory Allocate(long bytes, MemoryUse use = MemoryUse.Device) => Inner.Allocate(bytes, use);

    public override DeviceMemory? AllocateImage(ImageType type, Int3 size) => Inner.AllocateImage(type, size);

    public override void Write(MemoryRange destination, ReadOnlySpan<byte> source) => Inner.Write(destination, source);

    public override void Read(MemoryRange source, Span<byte> destination) => Inner.Read(source, destination);

    public override void Copy(MemoryRange source, MemoryRange destination) => Inner.Copy(source, destination);

    public override void Clear(MemoryRange range) => Inner.Clear(range);

    public override CompiledKernel Compile(ValidatedKernel kernel) => Inner.Compile(kernel);

    public override void Dispatch(CompiledKernel kernel, ReadOnlySpan<MemoryRange> buffers, ReadOnlySpan<byte> arguments, Int3 workgroups) =>
        Inner.Dispatch(kernel, buffers, arguments, workgroups);

    public override long Flush() => Inner.Flush();

    public override bool WaitFor(long ticket, TimeSpan timeout) => Inner.WaitFor(ticket, timeout);

    public override void Dispose() => Inner.Dispose();
}
