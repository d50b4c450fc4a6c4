using KernelDsl.Runtime;

namespace KernelDsl.Distribution;

/// <summary>Shares a machine's devices and cores among the ranks on it.</summary>
internal static class NodeDevices
{
    private const string StatusFile = "/proc/self/status";

    /// <summary>The chosen device and those of its kind are dealt to the ranks in turn.</summary>
    public static DeviceInfo Deal(DeviceInfo chosen, IEnumerable<DeviceInfo> devices, int nodeRank)
    {
        var alike = devices.Where(device => device.Kind == chosen.Kind).ToList();
        return alike[nodeRank % alike.Count];
    }

    public static Device Open(Backend? backend, DeviceOptions options, int nodeRank)
    {
        var discovery = DeviceDiscovery.System;
        string? name = backend is null ? Environment.GetEnvironmentVariable(DeviceDiscovery.DeviceVariable) : null;
        var chosen = backend is { } given ? discovery.Best(given) : discovery.Choose(Environment.GetEnvironmentVariable(DeviceDiscovery.BackendVariable), name);
        if (chosen.Backend == Backend.Dummy)
            throw new ArgumentException("A Dummy device holds no data for ranks to exchange. Choose another back end.", nameof(backend));
        return Device.Open(string.IsNullOrWhiteSpace(name) ? Deal(chosen, Device.List(chosen.Backend), nodeRank) : chosen, options);
    }

    /// <summary>This process's cores, divided by the ranks that may run on the very same ones. A launcher may have bound each to its own.</summary>
    public static int ThreadsFor(Communicator node)
    {
        string[] status = File.Exists(StatusFile) ? File.ReadAllLines(StatusFile) : [];
        string cores = status.FirstOrDefault(line => line.StartsWith("Cpus_allowed:", StringComparison.Ordinal)) ?? "";
        ulong own = Lockstep.HashOf(cores);
        return Math.Max(Environment.ProcessorCount / node.AllGather(own).Count(hash => hash == own), 1);
    }
}
