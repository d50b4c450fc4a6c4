using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>The passes, in order.</summary>
internal static class Pipeline
{
    /// <summary>
    /// Readies a kernel for its target's emitter. Passes may add bindings and arguments after the kernel's own;
    /// <see cref="Kernel"/> says where. <paramref name="dump"/> sees the kernel after each pass.
    /// </summary>
    public static ValidatedKernel Run(
        Kernel kernel, TargetProfile target, LaunchVariant variant = LaunchVariant.Plain, Action<string, Kernel>? dump = null)
    {
        dump?.Invoke(variant.ToString(), kernel);
        return Validator.Validate(kernel, target);
    }
}
