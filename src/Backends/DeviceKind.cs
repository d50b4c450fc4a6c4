namespace KernelDsl;

/// <summary>What kind of processor is behind a device.</summary>
public enum DeviceKind
{
    /// <summary>A GPU with its own memory.</summary>
    DiscreteGpu,

    /// <summary>A GPU that shares the host's memory.</summary>
    IntegratedGpu,

    /// <summary>A virtual GPU, or an accelerator of another kind.</summary>
    OtherAccelerator,

    /// <summary>The host's processor, directly or through a software driver.</summary>
    Cpu,
}
