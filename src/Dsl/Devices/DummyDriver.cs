using KernelDsl.Backends;
using KernelDsl.Codegen;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Runtime;

/// <summary>Accepts all work and does none, so that kernels can be generated for a GPU that is not there.</summary>
internal sealed class DummyDriver(DeviceInfo info) : Driver
{
    public const DeviceFeatures AllFeatures = DeviceFeatures.DoublePrecision | DeviceFeatures.LongIntegers | DeviceFeatures.ByteStorage
        | DeviceFeatures.ShortStorage | DeviceFeatures.LongAtomics | DeviceFeatures.FloatAtomicAdd | DeviceFeatures.Subgroups;

    public override DeviceInfo Info => info;

    public override TargetProfile Target { get; } = ProfileOf(info) with { Images = ImageSupport.All };

    public override DeviceTraits Traits { get; } = new(ExecutionModel.Gpu);

    public static DeviceInfo Describe(DeviceLimits limits)
    {
        var (size, count) = (limits.MaxWorkgroupDimensions, limits.MaxWorkgroupCount);
        if (!int.IsPow2(limits.SubgroupSize) || limits.SubgroupSize > 128)
            throw new ArgumentOutOfRangeException(nameof(limits), "SubgroupSize must be a power of two, up to 128.");
        if (limits.MaxWorkgroupSize < 1 || size.X < 1 || size.Y < 1 || size.Z < 1 || count.X < 1 || count.Y < 1 || count.Z < 1)
            throw new ArgumentOutOfRangeException(nameof(limits), "The limits on workgroup sizes and counts must be at least 1.");
        if (limits.MaxSharedMemory < 0 || limits.MaxBufferSize < 0 || limits.MaxBuffersPerShader < 0 || limits.MaxInlineArgumentSize < 0)
            throw new ArgumentOutOfRangeException(nameof(limits), "The limits on memory, buffers and arguments cannot be negative.");
        return new DeviceInfo(Backend.Dummy, "Dummy", DeviceKind.DiscreteGpu) { Limits = limits, Features = AllFeatures };
    }

    /// <summary>A GPU with the device's limits and features.</summary>
    public static TargetProfile ProfileOf(DeviceInfo device) => new()
    {
        Name = device.Name,
        Features = device.Features,
        SubgroupSize = device.Limits.SubgroupSize,
        MaxWorkgroupInvocations = device.Limits.MaxWorkgroupSize,
        MaxWorkgroupSize = new Int3(
            device.Limits.MaxWorkgroupDimensions.X, device.Limits.MaxWorkgroupDimensions.Y, device.Limits.MaxWorkgroupDimensions.Z),
        MaxSharedBytes = device.Limits.MaxSharedMemory,
        MaxBuffers = device.Limits.MaxBuffersPerShader,
    };

    public static InvalidOperationException NoResults() =>
        new("The Dummy device generates source and never runs it, so it has no results to read. Use Device.Default or Device.Open.");

    public override DeviceMemory Allocate(long bytes, MemoryUse use = MemoryUse.Device) => new NoMemory(bytes);

    public override DeviceMemory AllocateImage(ImageType type, Int3 size) => new NoMemory(size.Product * type.TexelSize, isImage: true);

    public override void Read(MemoryRange source, Span<byte> destination) => throw NoResults();

    public override CompiledKernel Compile(ValidatedKernel kernel) => new NoKernel(kernel);

    public override long Flush() => 0;

    public override bool WaitFor(long ticket, TimeSpan timeout) => true;

    public override void Write(MemoryRange destination, ReadOnlySpan<byte> source) { }

    public override void Copy(MemoryRange source, MemoryRange destination) { }

    public override void Clear(MemoryRange range) { }

    public override void Dispatch(CompiledKernel kernel, ReadOnlySpan<MemoryRange> buffers, ReadOnlySpan<byte> arguments, Int3 workgroups) { }

    public override void Dispose() { }

    private sealed class NoMemory(long size, bool isImage = false) : DeviceMemory(size)
    {
        public override bool IsImage => isImage;

        public override void Dispose() { }
    }

    private sealed class NoKernel(ValidatedKernel source) : CompiledKernel(source)
    {
        public override void Dispose() { }
    }
}
