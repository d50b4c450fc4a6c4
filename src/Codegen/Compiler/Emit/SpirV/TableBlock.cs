using System.Runtime.InteropServices;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.SpirV;

/// <summary>A kernel's longer tables, laid out as one read-only buffer. Left in the code, some drivers copy them for each invocation.</summary>
internal sealed class TableBlock
{
    private const int LongestInCode = 8;

    private readonly List<TableMemory> tables = [];
    private readonly List<int> offsets = [];
    private int size;

    private TableBlock(int binding) => Binding = binding;

    public int Binding { get; }

    public IReadOnlyList<TableMemory> Tables => tables;

    public IReadOnlyList<int> Offsets => offsets;

    /// <summary>The block, at a binding after all of the layout's, or null if no table is long enough.</summary>
    public static TableBlock? Of(VulkanLayout layout)
    {
        var block = new TableBlock(layout.Kernel.Kernel.Buffers.Count + 1);
        foreach (var array in layout.Kernel.Arrays)
        {
            if (array is TableMemory { Length: > LongestInCode } table)
            {
                block.tables.Add(table);
                block.offsets.Add(block.size);
                block.size += checked((int)table.ByteCount + 7) & ~7;
            }
        }

        return block.size == 0 ? null : block;
    }

    public byte[] ToBytes()
    {
        byte[] bytes = new byte[size];
        for (int t = 0; t < tables.Count; t++)
        {
            var rest = bytes.AsSpan(offsets[t]);
            foreach (var value in tables[t].Values)
            {
                if (value.Type.IsWide())
                    MemoryMarshal.Write(rest, value.Bits);
                else
                    MemoryMarshal.Write(rest, (uint)value.Bits);
                rest = rest[value.Type.Size()..];
            }
        }

        return bytes;
    }
}
