namespace KernelDsl.Backends.Vulkan;

internal sealed class VulkanProvider : DriverProvider
{
    public override Backend Backend => Backend.Vulkan;

    public override IReadOnlyList<DeviceInfo> List()
    {
        var adapters = Usable(VulkanInstance.Shared);
        var devices = new DeviceInfo[adapters.Count];
        for (int i = 0; i < devices.Length; i++)
            devices[i] = adapters[i].Describe(i);
        return devices;
    }

    public override Driver Open(DeviceInfo device, DeviceOptions options) => Open(device, options, new VulkanOverrides());

    public static VulkanDriver Open(DeviceInfo device, DeviceOptions options, VulkanOverrides overrides)
    {
        if (options.Queue < 0 || options.Queue >= device.QueueCount)
            throw new ArgumentOutOfRangeException(nameof(options), $"Queue is {options.Queue}, but {device} has {device.QueueCount}, counted from 0.");

        var instance = VulkanInstance.For(options);
        try
        {
            var adapters = Usable(instance);
            var info = device.Index < adapters.Count ? adapters[device.Index].Describe(device.Index, options.WithoutFeatures) : null;
            if (info is null || info.Name != device.Name)
                throw new DeviceUnavailableException($"{device} is no longer there. List the devices again.");
            return new VulkanDriver(adapters[device.Index], info, options, overrides);
        }
        catch
        {
            instance.Dispose();
            throw;
        }
    }

    private static unsafe List<Adapter> Usable(VulkanInstance instance)
    {
        var adapters = new List<Adapter>();
        string passedOver = "";
        foreach (var handle in instance.ListDevices())
        {
            var properties = instance.Api.GetPhysicalDeviceProperties(handle);
            var adapter = properties.ApiVersion >= VulkanInstance.Version12 ? new Adapter(instance, handle, properties.ApiVersion) : null;
            if (adapter is { Queues.Count: > 0 } && adapter.Features12.TimelineSemaphore)
                adapters.Add(adapter);
            else
                passedOver += $" {VulkanLibrary.Text(properties.DeviceName)} falls short of that.";
        }

        return adapters.Count > 0
            ? adapters
            : throw new DeviceUnavailableException($"No device offers compute on Vulkan 1.2 or later.{passedOver} {VulkanLibrary.Remedy}");
    }
}
