using System.Runtime.InteropServices;
using KernelDsl.Codegen.Simd;

namespace KernelDsl.Backends.Cpu;

internal sealed class CpuProvider : DriverProvider
{
    public CpuProvider() => Rehearsal.Start();

    public override Backend Backend => Backend.Cpu;

    public override IReadOnlyList<DeviceInfo> List() => [Describe(VectorUnit.Host)];

    public override Driver Open(DeviceInfo device, DeviceOptions options) => new CpuDriver(device, options, VectorUnit.Host);

    public static DeviceInfo Describe(VectorUnit unit) => new(Backend.Cpu, $"{Processor.Name} ({unit.Name})", DeviceKind.Cpu)
    {
        Version = Environment.Version,
        Driver = RuntimeInformation.FrameworkDescription,
        MemorySize = Processor.MemoryBytes,
        Features = DeviceFeatures.DoublePrecision | DeviceFeatures.LongIntegers | DeviceFeatures.ByteStorage | DeviceFeatures.ShortStorage
            | DeviceFeatures.LongAtomics | DeviceFeatures.FloatAtomicAdd | DeviceFeatures.Subgroups,
        Limits = new DeviceLimits
        {
            SubgroupSize = unit.Width,
            MaxWorkgroupDimensions = (1024, 1024, 1024),
            MaxWorkgroupCount = (int.MaxValue, int.MaxValue, int.MaxValue),
            MaxSharedMemory = 64 << 20,
            MaxBufferSize = nint.MaxValue / 2,
            MaxBuffersPerShader = 1024,
            MaxInlineArgumentSize = int.MaxValue,
        },
    };
}
