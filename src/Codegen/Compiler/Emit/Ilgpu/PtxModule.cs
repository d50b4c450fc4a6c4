using System.Globalization;
using System.Text;

namespace KernelDsl.Codegen.Emit.Ilgpu;

/// <summary>Finishes ILGPU's text. It has no way to declare data, and writes an empty function for each method that a template replaced.</summary>
internal static class PtxModule
{
    public const string TablesName = "constant_tables";

    public static string Finish(string ptx, KernelMethod kernel)
    {
        int header = ptx.IndexOf(".visible", StringComparison.Ordinal), entry = ptx.IndexOf(".visible .entry", StringComparison.Ordinal);
        var text = new StringBuilder(ptx[..header].TrimEnd()).Append("\n\n");
        if (kernel.Tables.Length > 0)
        {
            var rows = kernel.Tables.Chunk(32).Select(row => string.Join(", ", row.Select(value => value.ToString(CultureInfo.InvariantCulture))));
            text.Append(CultureInfo.InvariantCulture, $".global .align 16 .b8 {TablesName}[{kernel.Tables.Length}] = {{\n\t")
                .AppendJoin(",\n\t", rows).Append("\n};\n\n");
        }

        text.Append(CultureInfo.InvariantCulture, $"// Launch with blocks of {kernel.Source.Kernel.WorkgroupSize} threads, and pointers aligned to 16 bytes.\n");
        return text.Append(ptx.AsSpan(entry)).ToString().ReplaceLineEndings("\n");
    }
}
