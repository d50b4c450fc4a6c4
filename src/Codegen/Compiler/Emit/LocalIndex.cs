using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit;

internal static class LocalIndex
{
    /// <summary>The local index, for targets that have only the local id.</summary>
    public static Expression FromAxes(Int3 workgroupSize)
    {
        Expression Along(int axis) => workgroupSize[axis] == 1 ? 0 : KernelBuilder.LocalId(axis);
        return (Along(2) * workgroupSize.Y + Along(1)) * workgroupSize.X + Along(0);
    }
}
