using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace KernelDsl.Codegen.Simd;

/// <summary>Thrown by generated code when a check fails. The driver catches it and writes the fault record.</summary>
[SuppressMessage("Design", "CA1064", Justification = "It never leaves the driver.")]
internal sealed class KernelFault(int site, int index, int length) : Exception("A kernel's check failed.")
{
    public int Site { get; } = site;

    public int Index { get; } = index;

    public int Length { get; } = length;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public static KernelFault At(int site, int index, int length) => new(site, index, length);

    /// <summary>For the first of some evenly spaced indices that is out of range.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static KernelFault From(int site, int index, int step, int length)
    {
        while ((uint)index < (uint)length)
            index += step;
        return new KernelFault(site, index, length);
    }
}
