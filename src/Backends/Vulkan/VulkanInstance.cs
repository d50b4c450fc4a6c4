using Silk.NET.Vulkan;

namespace KernelDsl.Backends.Vulkan;

/// <summary>A VkInstance. Devices that want no messages share one for the life of the process, since making one loads every driver.</summary>
internal sealed unsafe class VulkanInstance : IDisposable
{
    public const uint Version12 = (1 << 22) | (2 << 12);
    public const uint Version13 = (1 << 22) | (3 << 12);
    public const uint Version14 = (1 << 22) | (4 << 12);

    private const string ValidationLayer = "VK_LAYER_KHRONOS_validation";
    private const string PortabilityEnumeration = "VK_KHR_portability_enumeration";
    private const string DebugUtilities = "VK_EXT_debug_utils";

    private static readonly Lock SharedGate = new();
    private static VulkanInstance? shared;

    private readonly Instance handle;
    private readonly DebugMessenger? messenger;

    private VulkanInstance(DeviceOptions options)
    {
        Api = VulkanLibrary.Bind(name => VulkanLibrary.Find(handle, name));
        uint version = 0;
        if (VulkanLibrary.Find(default, "vkEnumerateInstanceVersion") != 0)
            Api.EnumerateInstanceVersion(&version).Check();
        if (version < Version12)
            throw new DeviceUnavailableException($"The Vulkan loader is older than 1.2. {VulkanLibrary.Remedy}");
        Version = Math.Min(version, Version14);

        var available = NameList.Extensions((count, found) => Api.EnumerateInstanceExtensionProperties((byte*)null, count, found));
        List<string> extensions = options.Validation ? ["VK_EXT_validation_features"] : [];
        if (available.Contains(PortabilityEnumeration))
            extensions.Add(PortabilityEnumeration);
        bool listens = options.Validation || (options.Logger is not null && available.Contains(DebugUtilities));
        if (listens)
            extensions.Add(DebugUtilities);

        handle = Create(extensions, options.Validation);
        if (listens)
            messenger = new DebugMessenger(handle, options.Logger);
    }

    public static VulkanInstance Shared
    {
        get
        {
            lock (SharedGate)
                return shared ??= new VulkanInstance(new DeviceOptions());
        }
    }

    public Vk Api { get; }

    /// <summary>The newest version whose functions and structures we may use.</summary>
    public uint Version { get; }

    public static VulkanInstance For(DeviceOptions options) => options.Validation || options.Logger is not null ? new VulkanInstance(options) : Shared;

    public nint Find(string name) => VulkanLibrary.Find(handle, name);

    public PhysicalDevice[] ListDevices()
    {
        uint count = 0;
        Api.EnumeratePhysicalDevices(handle, &count, null).Check();
        var devices = new PhysicalDevice[count];
        fixed (PhysicalDevice* found = devices)
            Api.EnumeratePhysicalDevices(handle, &count, found).Check();
        return devices[..(int)count];
    }

    public void Dispose()
    {
        if (this == shared)
            return;
        messenger?.Dispose();
        Api.DestroyInstance(handle, null);
    }

    private Instance Create(List<string> extensions, bool validate)
    {
        using var extensionNames = new NameList(extensions);
        using var layerNames = new NameList(validate ? [ValidationLayer] : []);
        var synchronization = ValidationFeatureEnableEXT.SynchronizationValidationExt;
        var checks = new ValidationFeaturesEXT
        {
            SType = StructureType.ValidationFeaturesExt,
            EnabledValidationFeatureCount = 1,
            PEnabledValidationFeatures = &synchronization,
        };
        var application = new ApplicationInfo { SType = StructureType.ApplicationInfo, ApiVersion = Version };
        var info = new InstanceCreateInfo
        {
            SType = StructureType.InstanceCreateInfo,
            PNext = validate ? &checks : null,
            Flags = extensions.Contains(PortabilityEnumeration) ? InstanceCreateFlags.EnumeratePortabilityBitKhr : 0,
            PApplicationInfo = &application,
            EnabledLayerCount = layerNames.Count,
            PpEnabledLayerNames = layerNames.Pointer,
            EnabledExtensionCount = extensionNames.Count,
            PpEnabledExtensionNames = extensionNames.Pointer,
        };

        // Called directly, since Silk.NET's wrapper keeps a "current instance" of its own.
        Instance created;
        var result = ((delegate* unmanaged<InstanceCreateInfo*, void*, Instance*, Result>)Find("vkCreateInstance"))(&info, null, &created);
        if (validate && result == Result.ErrorLayerNotPresent)
        {
            throw new DeviceUnavailableException(
                $"DeviceOptions.Validation needs the layer {ValidationLayer}. Install the Vulkan SDK or the package vulkan-validationlayers.");
        }

        result.Check("CreateInstance");
        return created;
    }
}
