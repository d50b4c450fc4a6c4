using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Spectre.Console;

namespace KernelDsl.Cli;

/// <summary>Prints tables for people, or JSON for programs.</summary>
internal sealed class Report(TextWriter output)
{
    private const int RedirectedWidth = 160;

    private static readonly JsonSerializerOptions JsonStyle = new(JsonSerializerDefaults.Web)
    {
        WriteIndented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        Converters = { new AxesConverter(), new FeaturesConverter(), new JsonStringEnumConverter() },
    };

    public static Option<bool> JsonOption() => new("--json") { Description = "Print JSON in place of tables." };

    public void Json<T>(T value) => output.WriteLine(JsonSerializer.Serialize(value, JsonStyle));

    public void Absent(IEnumerable<AbsentBackend> backends)
    {
        foreach (var (backend, reason) in backends)
            output.WriteLine($"{backend} is not available. {reason}");
    }

    public void Table(string title, IEnumerable<string[]> rows)
    {
        var grid = new Grid();
        foreach (string[] row in rows)
        {
            grid.AddColumns(row.Length - grid.Columns.Count);
            grid.AddRow([.. row.Select(cell => new Text(cell))]);
        }

        bool isTerminal = output == Console.Out && !Console.IsOutputRedirected;
        using var text = new StringWriter();
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(text),
            Ansi = isTerminal ? AnsiSupport.Detect : AnsiSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        console.Profile.Width = isTerminal && Console.WindowWidth > 0 ? Console.WindowWidth : RedirectedWidth;
        console.Write(new Text(title + "\n", new Style(decoration: Decoration.Bold)));
        console.Write(new Padder(grid, new Padding(2, 0, 0, 1)));
        output.Write(string.Join(output.NewLine, text.ToString().Split('\n').Select(line => line.TrimEnd())));
    }

    private abstract class Writer<T> : JsonConverter<T>
    {
        public override T Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => throw new NotSupportedException();
    }

    private sealed class AxesConverter : Writer<(int X, int Y, int Z)>
    {
        public override void Write(Utf8JsonWriter writer, (int X, int Y, int Z) value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize<int[]>(writer, [value.X, value.Y, value.Z], options);
    }

    private sealed class FeaturesConverter : Writer<DeviceFeatures>
    {
        public override void Write(Utf8JsonWriter writer, DeviceFeatures value, JsonSerializerOptions options) =>
            JsonSerializer.Serialize(writer, value == DeviceFeatures.None ? [] : value.ToString().Split(", "), options);
    }
}
