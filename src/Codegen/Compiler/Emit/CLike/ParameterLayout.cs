using KernelDsl.Codegen.Analysis;

namespace KernelDsl.Codegen.Emit.CLike;

/// <summary>
/// The parameters of a kernel in OpenCL C or CUDA C. First come the used buffers, by binding; in OpenCL each is followed by a
/// <c>ulong</c>, the view's offset in bytes. Then come the images, and the used arguments by offset, or one pointer to the whole argument block.
/// </summary>
internal static class ParameterLayout
{
    /// <summary>The bytes of parameters that every full-profile OpenCL device takes.</summary>
    public const int OpenCLBytes = 1024;

    public const int CudaBytes = 4096;

    public static int BufferCount(ValidatedKernel kernel) => kernel.BufferUses.Count(use => use.Access != Access.None);

    /// <summary>Whether the arguments are too many to be parameters. Each is counted as 8 bytes, since drivers pad them.</summary>
    public static bool UsesArgumentBuffer(ValidatedKernel kernel, int limit) =>
        kernel.Arguments.Count > 0 && 16 * BufferCount(kernel) + 8 * kernel.Arguments.Count > limit;
}
