namespace KernelDsl.Runtime;

/// <summary>The state behind <see cref="Device.Default"/>.</summary>
internal static class DefaultDevice
{
    private static readonly Lock Gate = new();
    private static volatile Device? current;
    private static bool wasSet;

    public static Device Get()
    {
        if (current is { Queue.IsDisposed: false } open)
            return open;
        lock (Gate)
        {
            // A device that the program chose is never replaced by another. One that we chose is opened again after a `using`.
            if (current is null || (current.Queue.IsDisposed && !wasSet))
            {
                var info = DeviceDiscovery.System.Choose(
                    Environment.GetEnvironmentVariable(DeviceDiscovery.BackendVariable),
                    Environment.GetEnvironmentVariable(DeviceDiscovery.DeviceVariable));
                current = Open(info);
            }

            return current;
        }
    }

    public static void Set(Device device)
    {
        lock (Gate)
            (current, wasSet) = (device, true);
    }

    private static Device Open(DeviceInfo info)
    {
        try
        {
            return Device.Open(info);
        }
        catch (DeviceException error) when (info.Backend != Backend.Cpu)
        {
            throw new DeviceUnavailableException(
                $"The default device ({info}) did not open. {error.Message} "
                + $"To use another, set Device.Default or {DeviceDiscovery.BackendVariable}.", error);
        }
    }
}
