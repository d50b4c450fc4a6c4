namespace KernelDsl.Backends;

internal static class DriverProviders
{
    /// <summary>The provider of a back end that has a driver. Each is named only here, so that its libraries load only when it is used.</summary>
    public static DriverProvider For(Backend backend) => backend switch
    {
        Backend.Vulkan => new Vulkan.VulkanProvider(),

        Backend.Cuda => new Cuda.CudaProvider(),

        Backend.OpenCL => new OpenCL.OpenCLProvider(),

        Backend.Cpu => new Cpu.CpuProvider(),

        _ => throw new DeviceUnavailableException($"The {backend} back end has no driver to open."),
    };
}
