using KernelDsl.Runtime;

namespace KernelDsl.Distribution;

/// <summary>The kernels on either side of an all-to-all. They move 32-bit words, so they serve every complex type.</summary>
internal static class Packing
{
    private const int WordBytes = sizeof(uint);

    // Cells shorter than this would leave vector lanes idle if each had a row of the launch to itself.
    private const int LongCell = 16;

    private static readonly ShaderOptions PackOptions = new() { Name = "Pack" }, UnpackOptions = new() { Name = "Unpack" };

    /// <summary>The largest view that these kernels can index.</summary>
    public static long MostBytes(Device device) => Math.Min(device.Info.Limits.MaxBufferSize, (long)int.MaxValue * WordBytes);

    /// <summary>Turns [rows, columns] cells into [columns, rows], which puts each rank's columns together.</summary>
    public static void Pack(BufferView from, BufferView to, int rows, int columns, long cellBytes)
    {
        Buffer<uint> source = Words(from), packed = Words(to);
        int cell = (int)(cellBytes / WordBytes);
        if (cell >= LongCell)
        {
            from.Device.For(columns, rows, cell, (column, row, word) =>
                packed[(((column * rows) + row) * cell) + word] = source[(((row * columns) + column) * cell) + word],
                PackOptions);
            return;
        }

        from.Device.For(columns, rows * cell, (column, word) =>
        {
            int size = Shader.Constant(cell);
            packed[(column * rows * size) + word] = source[(((word / size * columns) + column) * size) + (word % size)];
        }, PackOptions);
    }

    /// <summary>Copies a block's runs into a slab: one into each of its rows, at the same offset.</summary>
    public static void Unpack(BufferView block, Slab slab, int rows, long offsetBytes)
    {
        Buffer<uint> source = Words(block), destination = Words(slab.View);
        int run = source.Length / rows, pitch = (int)(slab.RowBytes / WordBytes), offset = (int)(offsetBytes / WordBytes);
        block.Device.For(rows, run, (row, word) => destination[(row * pitch) + offset + word] = source[(row * run) + word], UnpackOptions);
    }

    private static Buffer<uint> Words(BufferView view) => Buffer<uint>.Over(view, (int)(view.Size / WordBytes));
}
