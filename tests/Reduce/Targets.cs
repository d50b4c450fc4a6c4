namespace KernelDsl.Tests;

/// <summary>Devices by name: every back end, and GPU profiles whose plans the Cpu back end runs.</summary>
internal static class Targets
{
    private static readonly string[] Profiles = [nameof(TestDevices.NvidiaLike), nameof(TestDevices.AmdLike), nameof(TestDevices.VulkanMinimum)];

    public static TheoryData<string> All =>
        [.. TestDevices.Backends.Select(backend => backend.ToString()), .. TestDevices.Backends.Contains(Backend.Cpu) ? Profiles : []];

    public static Device Get(string name) => name switch
    {
        nameof(TestDevices.NvidiaLike) => TestDevices.NvidiaLike,
        nameof(TestDevices.AmdLike) => TestDevices.AmdLike,
        nameof(TestDevices.VulkanMinimum) => TestDevices.VulkanMinimum,
        _ => TestDevices.Get(Enum.Parse<Backend>(name)),
    };

    /// <summary>The same on each run, and different for each device, so that together they try more cases.</summary>
    public static Random RandomFor(string name, int seed) => new(name.Aggregate(seed, (hash, letter) => (hash * 31) + letter));

    /// <summary>How many cases to run. Drivers take long to compile each kernel, so they get few unless the run is full.</summary>
    public static int Cases(string name, int usual, int onDrivers) =>
        TestDevices.IsFullRun ? usual * 2
        : name is nameof(Backend.Cpu) || Profiles.Contains(name) ? usual
        : name is nameof(Backend.Cuda) ? (onDrivers + 1) / 2 : onDrivers;

    /// <summary>The most elements to use. ILGPU's CPU accelerator runs each invocation as a thread.</summary>
    public static int MostElements(string name) => name == nameof(Backend.Cuda) ? 3000 : 300_000;
}
