using KernelDsl.Runtime;

namespace KernelDsl.Distribution;

/// <summary>One rank's rows of an array that is split along its first axis.</summary>
/// <param name="View">The rows' bytes.</param>
/// <param name="Split">Which rank has which rows.</param>
/// <param name="RowBytes">The size of a row.</param>
internal readonly record struct Slab(BufferView View, Split Split, long RowBytes)
{
    /// <summary>Rows are counted from the start of the view.</summary>
    public BufferView Rows(long first, int count) => View.Slice(first * RowBytes, count * RowBytes);
}
