using KernelDsl.Codegen.Emit.Ilgpu;

namespace KernelDsl.Backends.Cuda;

/// <summary>Finds NVIDIA's GPUs. Nothing here names an ILGPU type, so ILGPU stays unloaded where there is no driver.</summary>
internal sealed class CudaProvider : DriverProvider
{
    private bool onCpu;

    public override Backend Backend => Backend.Cuda;

    /// <summary>For tests: the same driver on ILGPU's CPU accelerator, with warps of 32 and workgroups of up to 256.</summary>
    public static CudaProvider OnCpu() => new() { onCpu = true };

    public override IReadOnlyList<DeviceInfo> List()
    {
        RequireLibraries();
        return IlgpuDevices.List(onCpu);
    }

    public override Driver Open(DeviceInfo device, DeviceOptions options)
    {
        RequireLibraries();
        return IlgpuDevices.Open(onCpu, device.Index, options);
    }

    private void RequireLibraries()
    {
        if (PtxEmitter.Obstacle is { } obstacle)
            throw new DeviceUnavailableException(obstacle);
        if (!onCpu && !CudaLibrary.IsInstalled)
            throw new DeviceUnavailableException($"NVIDIA's driver is not installed: {CudaLibrary.Name} was not found. {CudaLibrary.Remedy}");
    }
}
