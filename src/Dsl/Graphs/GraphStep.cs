using KernelDsl.Backends;
using KernelDsl.Codegen;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Runtime;

/// <summary>One recorded launch, copy or clear. A launch that is split has several commands.</summary>
internal sealed record GraphStep(string Name, string Detail, IReadOnlyList<Command> Commands)
{
    public LinkedKernel? Kernel { get; init; }

    public LaunchVariant Variant { get; init; }

    public static GraphStep OfLaunch(LinkedKernel kernel, LaunchVariant variant, Int3 workgroups, IReadOnlyList<Command> commands) =>
        new(kernel.Kernel.Name, $"{workgroups} workgroups of {kernel.Kernel.WorkgroupSize}", commands) { Kernel = kernel, Variant = variant };
}
