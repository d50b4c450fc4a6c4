namespace KernelDsl;

/// <summary>A language that shaders can be printed in.</summary>
public enum Target
{
    /// <summary>GLSL for Vulkan.</summary>
    Glsl,

    /// <summary>SPIR-V assembly.</summary>
    SpirV,

    /// <summary>NVIDIA's PTX.</summary>
    Ptx,

    /// <summary>CUDA C.</summary>
    CudaC,

    /// <summary>OpenCL C.</summary>
    OpenCL,

    /// <summary>KernelDsl's own form, after its passes. It may change in any release.</summary>
    Ir,
}
