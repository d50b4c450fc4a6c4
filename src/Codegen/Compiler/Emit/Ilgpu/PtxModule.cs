using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace KernelDsl.Codegen.Emit.Ilgpu;

/// <summary>Finishes ILGPU's text. It has no way to declare data, and writes an empty function for each method that a template replaced.</summary>
internal static partial class PtxModule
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

        text.Append(CultureInfo.InvariantCulture,
            $"// Launch with blocks of {kernel.Source.Kernel.WorkgroupSize} threads, and pointers aligned to 16 bytes.\n");
        return text.Append(Renumber(ptx[entry..])).ToString().ReplaceLineEndings("\n");
    }

    // ILGPU's numbers count all the nodes that the process has made. The same text each time lets NVIDIA's driver use its cache.
    private static string Renumber(string entry)
    {
        var names = Definition().Matches(entry).Index().ToDictionary(
            found => found.Item.Groups["name"].Value,
            found => found.Item.Groups["stem"].Value + found.Index.ToString(CultureInfo.InvariantCulture));
        return Numbered().Replace(entry, found => names.GetValueOrDefault(found.Value, found.Value));
    }

    [GeneratedRegex(@"^\s*(\.param \S+ (?<name>(?<stem>\w+_)\d+)|(?<name>(?<stem>L_)\d+):)", RegexOptions.Multiline)]
    private static partial Regex Definition();

    [GeneratedRegex(@"\b(_\w+|L)_\d+\b")]
    private static partial Regex Numbered();
}
