using KernelDsl.Codegen.Ir;

namespace KernelDsl.Backends.OpenCL;

internal sealed class OpenCLMemory(long size, nint handle, OpenCLObjects owner) : DeviceMemory(size)
{
    public nint Handle { get; } = handle;

    /// <summary>Null for a buffer.</summary>
    public Int3? ImageSize { get; init; }

    public override bool IsImage => ImageSize is not null;

    public override void Dispose() => owner.Release(this);
}
