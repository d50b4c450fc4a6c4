using System.Runtime.CompilerServices;
using Silk.NET.Vulkan;

namespace KernelDsl.Backends.Vulkan;

/// <summary>Turns a failed VkResult into the exception of its kind.</summary>
internal static class Results
{
    public static void Check(this Result result, [CallerArgumentExpression(nameof(result))] string call = "")
    {
        if (result < 0)
            throw Failure(result, call);
    }

    public static bool IsOutOfMemory(this Result result) =>
        result is Result.ErrorOutOfDeviceMemory or Result.ErrorOutOfHostMemory or Result.ErrorTooManyObjects or Result.ErrorMemoryMapFailed;

    private static DeviceException Failure(Result result, string call)
    {
        string function = call.Split('(')[0];
        string what = $"vk{function[(function.LastIndexOf('.') + 1)..]} gave {result}";
        return result switch
        {
            _ when result.IsOutOfMemory() => new DeviceOutOfMemoryException($"Vulkan is out of memory ({what}). Dispose what you no longer need."),
            Result.ErrorDeviceLost => new DeviceLostException(
                $"The Vulkan device was lost ({what}). A kernel may have outrun the system's watchdog, or gone out of bounds with its "
                + "checks off. Dispose the device and open it again."),
            Result.ErrorIncompatibleDriver or Result.ErrorInitializationFailed or Result.ErrorLayerNotPresent or Result.ErrorExtensionNotPresent
                or Result.ErrorFeatureNotPresent => new DeviceUnavailableException($"No Vulkan driver works here ({what}). {VulkanLibrary.Remedy}"),
            _ => new DeviceException($"The Vulkan driver failed: {what}."),
        };
    }
}
