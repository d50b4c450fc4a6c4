namespace KernelDsl;

/// <summary>A way to run kernels.</summary>
public enum Backend
{
    /// <summary>Vulkan 1.2 or later.</summary>
    Vulkan,

    /// <summary>NVIDIA's CUDA driver, through ILGPU.</summary>
    Cuda,

    /// <summary>OpenCL 1.2 or later.</summary>
    OpenCL,

    /// <summary>This processor's vector units, on all cores. It needs no driver.</summary>
    Cpu,

    /// <summary>Calls the C# delegate itself, so that breakpoints work.</summary>
    Debug,

    /// <summary>Generates source for given limits, and never runs it.</summary>
    Dummy,
}
