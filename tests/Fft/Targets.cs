namespace KernelDsl.Tests;

/// <summary>Devices by name. A kernel costs most to compile on the real drivers, so wide sweeps run on Cpu and on the GPU profiles.</summary>
internal static class Targets
{
    /// <summary>Between them, these get every kind of plan: the least shared memory splits transforms soonest.</summary>
    public static TheoryData<string> Quick => ["Cpu", nameof(TestDevices.VulkanMinimum)];

    public static TheoryData<string> Backends => [.. TestDevices.Backends.Select(backend => backend.ToString())];

    public static TheoryData<string> Profiles => [nameof(TestDevices.NvidiaLike), nameof(TestDevices.AmdLike), nameof(TestDevices.VulkanMinimum)];

    public static Device Get(string name) => name switch
    {
        nameof(TestDevices.NvidiaLike) => TestDevices.NvidiaLike,
        nameof(TestDevices.AmdLike) => TestDevices.AmdLike,
        nameof(TestDevices.VulkanMinimum) => TestDevices.VulkanMinimum,
        _ => TestDevices.Get(Enum.Parse<Backend>(name)),
    };
}
