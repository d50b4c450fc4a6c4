namespace KernelDsl.Backends;

/// <summary>Finds and opens one back end's devices. Making one loads no library.</summary>
internal abstract class DriverProvider
{
    public abstract Backend Backend { get; }

    /// <summary>At least one usable device. With none, a <see cref="DeviceUnavailableException"/> says why and what to install.</summary>
    public abstract IReadOnlyList<DeviceInfo> List();

    public abstract Driver Open(DeviceInfo device, DeviceOptions options);
}
