using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>The small passes that add what a launch needs around a kernel's own code.</summary>
internal static class LaunchPasses
{
    public static Kernel AddFaultBuffer(Kernel kernel)
    {
        var faults = new BufferMemory("faults", kernel.Buffers.Count, sizeof(int));
        return kernel.WithArgument("kernelId", ScalarType.Int32, out var id) with { Buffers = [.. kernel.Buffers, faults], FaultBuffer = faults, FaultId = id };
    }

    /// <summary>Sends the last workgroups' spare invocations home. The test is unsigned because their ids may pass Int32's range.</summary>
    public static Kernel GuardExtent(Kernel kernel)
    {
        Expression isSpare = false;
        for (int axis = 0; axis < kernel.Extent!.Count; axis++)
        {
            var count = kernel.Extent[axis];
            if (kernel.WorkgroupSize[axis] > 1 && !(count is Constant known && known.Integer % kernel.WorkgroupSize[axis] == 0))
                isSpare |= KernelBuilder.GlobalId(axis).ConvertTo(ScalarType.UInt32) >= count.ConvertTo(ScalarType.UInt32);
        }

        return kernel with { Extent = null, Body = isSpare is Constant ? kernel.Body : [new If(isSpare, [new Return()], []), .. kernel.Body] };
    }
}
