namespace KernelDsl.Backends.OpenCL;

internal sealed class OpenCLMemory(long size, nint handle, OpenCLObjects owner) : DeviceMemory(size)
{
    public nint Handle { get; } = handle;

    public override void Dispose() => owner.Release(this);
}
