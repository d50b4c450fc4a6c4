using System.Globalization;
using System.Numerics;
using System.Reflection;

namespace KernelDsl.Notebooks;

/// <summary>Shows a buffer's type, shape and first values, and a plot of it if it holds numbers.</summary>
internal abstract class BufferDisplay
{
    public static BufferDisplay Of(object buffer) =>
        (BufferDisplay)Activator.CreateInstance(typeof(Typed<>).MakeGenericType(buffer.GetType().GenericTypeArguments), buffer)!;

    public abstract Html ToHtml();

    public abstract string ToText();

    private static string Text(object? value) => value switch
    {
        float or double or Half => ((IFormattable)value).ToString(value is double ? "G10" : "G6", CultureInfo.InvariantCulture),
        ComplexF z => Text(z.Real, z.Imaginary),
        ComplexH z => Text(z.Real, z.Imaginary),
        Complex z => Text(z.Real, z.Imaginary),
        IFormattable formattable => formattable.ToString(null, CultureInfo.InvariantCulture),
        ValueType when value.GetType().GetMethod(nameof(ToString), [])!.DeclaringType == typeof(ValueType) => $"({string.Join(", ", Fields(value))})",
        _ => value?.ToString() ?? "",
    };

    private static string Text(object real, object imaginary) => $"{Text(real)} + {Text(imaginary)}i".Replace("+ -", "- ");

    private static IEnumerable<string> Fields(object value) =>
        value.GetType().GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic).Select(field => Text(field.GetValue(value)));

    private sealed class Typed<T>(Buffer<T> buffer) : BufferDisplay
        where T : unmanaged
    {
        private const int ShownRows = 4;

        private static readonly bool IsComplex = default(T) is ComplexF or ComplexH or Complex;

        private static readonly int ShownColumns = typeof(T).IsPrimitive || default(T) is Half ? 8 : 4;

        // With more than two axes, the first layer is shown.
        private readonly int rows = buffer.Rank < 2 ? 1 : buffer.Size(-2), columns = buffer.Rank == 0 ? 1 : buffer.Size(-1);

        public override Html ToHtml() => Html.Join(
            Html.Title($"Buffer<{typeof(T).Name}> [{string.Join(", ", buffer.Shape)}]", $"on {buffer.Device}"),
            buffer.Length == 0 ? Html.Empty : Views.Guarded(() => Html.Join(ValueTable(), Views.Guarded(Plot))));

        public override string ToText() =>
            $"{buffer}\n{Views.Guarded(() => string.Join('\n', FirstValues().Select(row => string.Join(", ", row))), problem => problem.Message)}";

        private List<List<string>> FirstValues()
        {
            var values = new List<List<string>>();
            for (int y = 0; y < Math.Min(rows, ShownRows) && buffer.Length > 0; y++)
            {
                var row = buffer.Slice(y * columns, Math.Min(columns, ShownColumns)).ToArray().Select(value => Text(value));
                values.Add([.. columns > ShownColumns ? row.Append("…") : row]);
            }

            return values;
        }

        private Html ValueTable()
        {
            var values = FirstValues();
            var indices = values[0].Select((_, x) => x < ShownColumns ? Text(x) : "");
            return Html.Table(["", .. indices], values.Select((row, y) => (object[])
                [Html.Of($"<b>{(buffer.Rank < 2 ? "" : y)}</b>"), .. row.Select(value => (FormattableString)$"{value}")]));
        }

        private Html Plot()
        {
            bool isLine = rows == 1 || columns == 1;
            var layer = buffer.Slice(0, rows * columns).Reshape(isLine ? [1, rows * columns] : [rows, columns]);
            if (layer.Length < 2 || Overview.Of(layer, isLine ? Plots.LinePoints : Plots.PictureSide) is not { } overview)
                return Html.Empty;

            string subject = (IsComplex ? "Magnitudes" : "Values") + (layer.Length < buffer.Length ? " of the first layer" : "");
            if (overview.Whole.Count == 0)
                return Html.Note($"{subject} are all NaN or infinite.");
            return Html.Join(
                isLine ? Plots.Line(overview, layer.Length) : Plots.Picture(overview),
                Html.Note($"{subject} from {overview.Whole.Min:G6} to {overview.Whole.Max:G6}.{Remarks(overview, isLine, layer.Length)}"));
        }

        private static string Remarks(Overview overview, bool isLine, int length)
        {
            FormattableString reduced = $" Each {(isLine ? "point spans" : "pixel is the mean of")} {overview.BlockSize} elements.";
            FormattableString missing = $" {length - overview.Whole.Count} NaN or infinite, and left out.";
            return (overview.BlockSize > 1 ? FormattableString.Invariant(reduced) : "")
                + (overview.Whole.Count < length ? FormattableString.Invariant(missing) : "");
        }
    }
}
