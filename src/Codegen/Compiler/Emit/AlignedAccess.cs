using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit;

internal static class AlignedAccess
{
    /// <summary>How many of <paramref name="count"/> elements at a buffer's address are one aligned vector, whatever the index: 4, 2 or 1.</summary>
    public static int VectorWidth(this Address address, int count)
    {
        int width = address.Type.Size() < 4 ? 1 : 16 / address.Type.Size();
        while (width > count || address.Stride % width != 0 || address.Offset % width != 0)
            width /= 2;
        return width;
    }
}
