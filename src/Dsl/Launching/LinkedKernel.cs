using KernelDsl.Backends;
using KernelDsl.Codegen;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Passes;

namespace KernelDsl.Runtime;

/// <summary>A driver's kernel, with what explains its faults if it can have any.</summary>
internal sealed record Executable(CompiledKernel Compiled, FaultSource? Faults);

/// <summary>A kernel that is linked for one device and one key. Each launch variant of it is compiled on first use.</summary>
internal sealed class LinkedKernel : SharedResource
{
    private readonly Executable?[] executables = new Executable?[4];
    private readonly TargetProfile target;
    private readonly int[] key;
    private readonly int ownKeyLength;
    private readonly ShaderCode?[] additions;
    private readonly BakedArgument[] baked;

    /// <param name="device">Where it runs.</param>
    /// <param name="recipe">What made it.</param>
    /// <param name="kernel">Before any pass.</param>
    /// <param name="frame">The launch that it was linked for.</param>
    /// <param name="ownKeyLength">The length of the frame's key before the linker added to it.</param>
    public LinkedKernel(Device device, KernelRecipe recipe, Kernel kernel, LaunchFrame frame, int ownKeyLength)
        : base(device.Queue)
    {
        (target, Recipe, Kernel, this.ownKeyLength) = (device.Target, recipe, kernel, ownKeyLength);
        key = frame.Key.Span.ToArray();
        additions = [.. recipe.Host.Additions];
        baked = [.. recipe.Host.Baked];
        Prints = Array.IndexOf(additions, null) >= 0;
        recipe.Host.Detach();
    }

    public KernelRecipe Recipe { get; }

    public Kernel Kernel { get; }

    public bool Prints { get; }

    /// <summary>How many axes a shader's launches have.</summary>
    public int Axes { get; init; }

    /// <summary>The Debug back end runs the passes for their refusals, and compiles nothing.</summary>
    public ValidatedKernel? ValidatedForDebug { get; set; }

    public long LastUse { get; set; }

    public ReadOnlySpan<int> OwnKey => key.AsSpan(0, ownKeyLength);

    /// <summary>Whether it is right for the launch. If so, the frame gains what the linker added to the first one.</summary>
    public bool Accept(LaunchFrame frame, string name)
    {
        if (!OwnKey.SequenceEqual(frame.Key.Span) || name != Recipe.Name)
            return false;
        if (additions.Length == 0)
            return BakedValuesMatch(frame);

        var mark = frame.Mark;
        foreach (var library in additions)
            _ = library is null ? frame.AddPrintLog() : frame.AddCaptures(library, null);
        if (frame.Key.Span.SequenceEqual(key) && BakedValuesMatch(frame))
            return true;
        frame.Rewind(mark);
        return false;
    }

    /// <summary>The caller holds this kernel.</summary>
    public Executable ExecutableFor(LaunchVariant variant) => Volatile.Read(ref executables[(int)variant]) ?? Compile(variant);

    public override void Free()
    {
        foreach (var executable in executables)
            DeviceQueue.FreeQuietly(executable?.Compiled);
    }

    private bool BakedValuesMatch(LaunchFrame frame)
    {
        foreach (var argument in baked)
        {
            if (!argument.Matches(frame))
                return false;
        }

        return true;
    }

    private Executable Compile(LaunchVariant variant)
    {
        lock (executables)
        {
            if (executables[(int)variant] is { } known)
                return known;
            var validated = Pipeline.Run(Kernel, target, variant);
            var faults = validated.Kernel.FaultBuffer is null ? null : new FaultSource(Kernel.Name, validated.Kernel.FaultSites, target.LoopIterationCap);
            var executable = new Executable(Queue.Compile(validated), faults);
            Volatile.Write(ref executables[(int)variant], executable);
            return executable;
        }
    }
}
