using System.Globalization;
using System.Security;
using System.Text;

namespace KernelDsl.Benchmarks;

/// <summary>Draws the first table of a Markdown page as bars, from its columns Work, Peer and Ratio.</summary>
internal static class Chart
{
    private const int RowHeight = 22, Top = 40, Left = 470, UnitWidth = 260, Width = 880;

    public static string Of(IEnumerable<string> page)
    {
        var table = page.SkipWhile(line => !line.StartsWith('|')).TakeWhile(line => line.StartsWith('|'))
            .Select(line => line.Split('|', StringSplitOptions.TrimEntries)).ToList();
        string Cell(string[] row, string column) => row[Array.IndexOf(table[0], column)].Replace("*", "", StringComparison.Ordinal);

        int bottom = Top + ((table.Count - 2) * RowHeight);
        var svg = new StringBuilder($"""
            <svg xmlns="http://www.w3.org/2000/svg" width="{Width}" height="{bottom + 12}" font-family="sans-serif" font-size="13">
            <rect width="100%" height="100%" fill="white"/>
            <text x="{Left}" y="24" font-weight="bold">Our time ÷ the peer's. Shorter is better; the line is 1.</text>

            """);
        foreach (var (i, row) in table.Skip(2).Index())
        {
            double ratio = double.Parse(Cell(row, "Ratio"), CultureInfo.InvariantCulture);
            int y = Top + (i * RowHeight), length = (int)Math.Min(ratio * UnitWidth, Width - Left - 45);
            string label = SecurityElement.Escape($"{Cell(row, "Work")} · {Cell(row, "Peer")}");
            svg.Append(CultureInfo.InvariantCulture, $"""
                <text x="{Left - 8}" y="{y + 13}" text-anchor="end">{label}</text>
                <rect x="{Left}" y="{y}" width="{length}" height="16" fill="{(ratio <= 1 ? "#2a78b5" : "#d9822b")}"/>
                <text x="{Left + length + 5}" y="{y + 13}">{ratio:F2}</text>

                """);
        }

        return svg.Append(CultureInfo.InvariantCulture, $"""<path d="M{Left + UnitWidth} {Top - 6}V{bottom}" stroke="#555"/></svg>""").Append('\n').ToString();
    }
}
