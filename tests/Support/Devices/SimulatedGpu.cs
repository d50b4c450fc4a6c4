using KernelDsl.Backends;
using KernelDsl.Codegen;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;
using KernelDsl.Runtime;

namespace KernelDsl.Tests;

/// <summary>The Cpu driver with a GPU's limits and traits, which it enforces. Plans made for that GPU can then be run.</summary>
internal sealed class SimulatedGpu : DelegatingDriver
{
    public SimulatedGpu(string name, DeviceLimits limits, int computeUnits = 32, int bindingAlignment = 16)
        : base(TestDevices.OpenDriver(Backend.Cpu))
    {
        var features = Inner.Target.Features & ~DeviceFeatures.Subgroups;
        Info = new DeviceInfo(Backend.Cpu, name, DeviceKind.DiscreteGpu) { Limits = limits, Features = features };
        Target = DummyDriver.ProfileOf(Info) with { IsSimd = true, FusesMultiplyAdd = Inner.Target.FusesMultiplyAdd };
        Traits = new DeviceTraits(ExecutionModel.Gpu) { ComputeUnits = computeUnits, BindingAlignment = bindingAlignment };
    }

    public override DeviceInfo Info { get; }

    public override TargetProfile Target { get; }

    public override DeviceTraits Traits { get; }

    public static SimulatedGpu NvidiaLike() => new("NVIDIA-like", new DeviceLimits(), computeUnits: 80);

    public static SimulatedGpu AmdLike() => new(
        "AMD-like",
        new DeviceLimits { SubgroupSize = 64, MaxSharedMemory = 64 * 1024, MaxWorkgroupDimensions = (1024, 1024, 1024), MaxWorkgroupCount = (65535, 65535, 65535) },
        computeUnits: 60);

    /// <summary>The least that Vulkan allows, except for the count of buffers, where no real device offers as few as 4.</summary>
    public static SimulatedGpu VulkanMinimum() => new(
        "Vulkan minimum",
        new DeviceLimits
        {
            MaxWorkgroupSize = 128,
            MaxWorkgroupDimensions = (128, 128, 64),
            MaxWorkgroupCount = (65535, 65535, 65535),
            MaxSharedMemory = 16 * 1024,
            MaxBufferSize = 1 << 27,
            MaxBuffersPerShader = 16,
        },
        computeUnits: 4,
        bindingAlignment: 256);

    public override CompiledKernel Compile(ValidatedKernel kernel)
    {
        var (size, limits) = (kernel.Kernel.WorkgroupSize, Info.Limits);
        Assert.True(size.Product <= limits.MaxWorkgroupSize && Fits(size, limits.MaxWorkgroupDimensions), $"A workgroup of {size} reached {Info}.");
        Assert.InRange(kernel.SharedBytes, 0, limits.MaxSharedMemory);
        Assert.InRange(kernel.BufferUses.Count(use => use.Access != Access.None), 0, limits.MaxBuffersPerShader);
        return Inner.Compile(kernel);
    }

    public override void Dispatch(CompiledKernel kernel, ReadOnlySpan<MemoryRange> buffers, ReadOnlySpan<byte> arguments, Int3 workgroups)
    {
        if (!Fits(workgroups, Info.Limits.MaxWorkgroupCount))
            Assert.Fail($"A dispatch of {workgroups} workgroups reached {Info}.");
        for (int i = 0; i < buffers.Length; i++)
        {
            bool isBindable = buffers[i].Size > 0 && buffers[i].Size <= Info.Limits.MaxBufferSize && buffers[i].Offset % Traits.BindingAlignment == 0;
            if (!isBindable && kernel.Source.BufferUses[i].Access != Access.None)
                Assert.Fail($"A binding of {buffers[i].Size} bytes at {buffers[i].Offset} reached {Info}.");
        }

        Inner.Dispatch(kernel, buffers, arguments, workgroups);
    }

    private static bool Fits(Int3 size, (int X, int Y, int Z) limit) =>
        size is { X: > 0, Y: > 0, Z: > 0 } && size.X <= limit.X && size.Y <= limit.Y && size.Z <= limit.Z;
}
