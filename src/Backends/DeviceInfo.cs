namespace KernelDsl;

/// <summary>Describes a device, open or not.</summary>
public sealed class DeviceInfo
{
    internal DeviceInfo(Backend backend, string name, DeviceKind kind) => (Backend, Name, Kind) = (backend, name, kind);

    /// <summary>The back end that drives it.</summary>
    public Backend Backend { get; }

    /// <summary>The name that its driver gives.</summary>
    public string Name { get; }

    /// <summary>Whether it is a GPU, and of which kind.</summary>
    public DeviceKind Kind { get; }

    /// <summary>Its position among its back end's devices.</summary>
    public int Index { get; internal init; }

    /// <summary>The version of the API that it offers.</summary>
    public Version Version { get; internal init; } = new(0, 0);

    /// <summary>The driver's name and version.</summary>
    public string Driver { get; internal init; } = "";

    /// <summary>Its memory in bytes, or 0 if that is not known.</summary>
    public long MemorySize { get; internal init; }

    /// <summary>How many queues can run side by side.</summary>
    public int QueueCount { get; internal init; } = 1;

    /// <summary>The sizes that it allows.</summary>
    public DeviceLimits Limits { get; internal init; } = new();

    /// <summary>The optional abilities that it has without emulation.</summary>
    public DeviceFeatures Features { get; internal init; }

    /// <summary>Whatever else its driver reports, under the driver's own names.</summary>
    public IReadOnlyDictionary<string, string> Properties { get; internal init; } = new Dictionary<string, string>();

    /// <summary>The back end and the name.</summary>
    public override string ToString() => $"{Backend}: {Name}";
}
