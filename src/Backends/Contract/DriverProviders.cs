using KernelDsl.Codegen;

namespace KernelDsl.Backends;

internal static class DriverProviders
{
    /// <summary>The provider of a back end that has a driver. Each is named only here, so that its libraries load only when it is used.</summary>
    public static DriverProvider For(Backend backend) => backend switch
    {
        Backend.Vulkan => new Vulkan.VulkanProvider(),
        Backend.OpenCL => new OpenCL.OpenCLProvider(),
        Backend.Cuda => DynamicCode.IsAvailable ? new Cuda.CudaProvider() : throw NeedsDynamicCode(backend),
        Backend.Cpu => DynamicCode.IsAvailable ? new Cpu.CpuProvider() : throw NeedsDynamicCode(backend),
        _ => throw new DeviceUnavailableException($"The {backend} back end has no driver to open."),
    };

    private static DeviceUnavailableException NeedsDynamicCode(Backend backend) => new(DynamicCode.Explain($"The {backend} back end"));
}
