using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>The reasons for which a well-formed kernel cannot run on a target. Each is the user's to mend, so each says how.</summary>
internal static class Refusals
{
    public static void CheckSize(Census census)
    {
        if (census.Operations > CompilerLimits.Operations)
            throw CompilerLimits.TooLarge();
    }

    public static void CheckWorkgroup(Kernel kernel, TargetProfile target)
    {
        var (size, most) = (kernel.WorkgroupSize, target.MaxWorkgroupSize);
        if (size.Product > target.MaxWorkgroupInvocations || size.X > most.X || size.Y > most.Y || size.Z > most.Z)
        {
            throw new ShaderCompilationException($"'{kernel.Name}' has a workgroup of {size}, and {target.Name} allows {most} with at most "
                + $"{target.MaxWorkgroupInvocations} invocations. Set a smaller ShaderOptions.WorkgroupSize.");
        }
    }

    public static void CheckLoopDepth(IReadOnlyList<Statement> block, int depth = 0)
    {
        CompilerLimits.EnsureStack();
        foreach (var statement in block)
        {
            if (statement is If branch)
            {
                CheckLoopDepth(branch.Then, depth);
                CheckLoopDepth(branch.Else, depth);
            }
            else if (statement is Loop loop)
            {
                if (depth == CompilerLimits.LoopDepth)
                    throw At(loop, $"Loops are nested more than {CompilerLimits.LoopDepth} deep. Merge some of them into one loop over a flat index.");
                CheckLoopDepth(loop.Body, depth + 1);
            }
        }
    }

    public static void CheckBarriers(Kernel kernel)
    {
        var uniformity = new Uniformity(kernel.Body);
        Walk.Statements(kernel.Body, statement =>
        {
            if (statement is WorkgroupBarrier && uniformity.IsDivergent(statement))
            {
                throw At(statement, "Some of a workgroup's invocations could reach this barrier while others skip it, which hangs a GPU. "
                    + "Put barriers only under conditions, and after returns, that depend on arguments and Workgroup.Id, not on the invocation.");
            }
        });
    }

    public static void CheckResources(ValidatedKernel validated)
    {
        var (name, target) = (validated.Kernel.Name, validated.Target);
        var missing = validated.Features & ~target.Features & (DeviceFeatures.DoublePrecision | DeviceFeatures.LongIntegers | DeviceFeatures.LongAtomics);
        if (missing != DeviceFeatures.None)
        {
            throw new ShaderCompilationException($"'{name}' needs {missing}, which {target.Name} lacks. Use 32-bit types (float literals such as 0.5f, "
                + "and MathF in place of Math), or another device.");
        }

        if (validated.SharedBytes > target.MaxSharedBytes)
        {
            throw new ShaderCompilationException($"'{name}' needs {validated.SharedBytes} bytes of shared memory, and {target.Name} has "
                + $"{target.MaxSharedBytes}. Use smaller tiles.");
        }

        int buffers = validated.BufferUses.Count(use => use.Access != Access.None);
        if (buffers > target.MaxBuffers)
        {
            throw new ShaderCompilationException($"'{name}' uses {buffers} buffers, counting those for faults, prints and variables, and {target.Name} "
                + $"allows {target.MaxBuffers}. Put some of the data together in one buffer.");
        }
    }

    private static ShaderCompilationException At(Statement statement, string message) =>
        new(statement.Position is { } position ? $"{position}: {message}" : message);
}
