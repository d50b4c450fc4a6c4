using System.Globalization;
using System.Numerics;
using System.Text;
using StbImageWriteSharp;

namespace KernelDsl.Notebooks;

/// <summary>Draws an overview as a line or as a picture.</summary>
internal static class Plots
{
    public const string Ink = "#3584e4";
    public const int LinePoints = 1024, PictureSide = 512, ShortestSide = 64;

    // From dark to light, so that it also reads in grey.
    private static readonly Vector3[] Ramp = [new(8, 6, 32), new(74, 22, 122), new(182, 50, 112), new(248, 132, 62), new(252, 246, 184)];

    public static Html Line(Overview overview, int length)
    {
        const int Left = 80, Top = 8, Width = 560, Height = 150;
        var (bins, min, max) = (overview.Bins, overview.Whole.Min, overview.Whole.Max);
        var path = new StringBuilder();
        for (int i = 0; i < bins.Length; i++)
        {
            if (bins[i].Count == 0)
                continue;

            // A point stands for all its elements, from the least to the greatest, so that no peak is lost.
            double x = Left + Width * (double)i * overview.BlockSize / (length - 1);
            path.Append(CultureInfo.InvariantCulture, $"{(i > 0 && bins[i - 1].Count > 0 ? 'L' : 'M')}{x:0.#} {Y(bins[i].Min):0.#}V{Y(bins[i].Max):0.#}");
        }

        return Html.Of($"""
            <svg role='img' aria-label='Line plot' viewBox='0 0 {Left + Width + 4} {Top + Height + 20}' width='{Left + Width + 4}' font-size='11' fill='currentColor' style='max-width:100%'>
            <rect x='{Left}' y='{Top}' width='{Width}' height='{Height}' fill='none' stroke='currentColor' opacity='.25'/>
            <path d='{path}' fill='none' stroke='{Ink}' stroke-width='1.3' stroke-linejoin='round' stroke-linecap='round'/>
            <text x='{Left - 6}' y='{Y(max) + 4:0.#}' text-anchor='end'>{max:G4}</text><text x='{Left - 6}' y='{Y(min) + 4:0.#}' text-anchor='end'>{min:G4}</text>
            <text x='{Left}' y='{Top + Height + 16}'>0</text><text x='{Left + Width}' y='{Top + Height + 16}' text-anchor='end'>{length - 1}</text>
            </svg>
            """);

        double Y(double value) => Top + Height * (1 - Position(value, min, max));
    }

    public static Html Picture(Overview overview)
    {
        var means = overview.Bins.Where(bin => bin.Count > 0).Select(bin => bin.Mean).ToList();
        var (min, max) = (means.Min(), means.Max());
        byte[] pixels = new byte[overview.Bins.Length * 4];
        foreach (var (i, bin) in overview.Bins.Index().Where(pair => pair.Item.Count > 0))
        {
            var colour = Colour(Position(bin.Mean, min, max));
            (pixels[4 * i], pixels[4 * i + 1], pixels[4 * i + 2], pixels[4 * i + 3]) = ((byte)colour.X, (byte)colour.Y, (byte)colour.Z, 255);
        }

        string stops = string.Join(",", Ramp.Select(stop => $"#{(int)stop.X:x2}{(int)stop.Y:x2}{(int)stop.Z:x2}"));
        return Html.Of($"""
            <div style='display:flex;gap:8px'>
            {Bitmap(pixels, overview.Rows, overview.Columns)}
            <div style='width:10px;background:linear-gradient(to top,{stops})'></div>
            <div style='display:flex;flex-direction:column;justify-content:space-between;font-size:11px'><span>{max:G4}</span><span>{min:G4}</span></div>
            </div>
            """);
    }

    /// <summary>Rows of red, green, blue and alpha bytes. A small picture is enlarged.</summary>
    public static Html Bitmap(byte[] pixels, int rows, int columns)
    {
        using var png = new MemoryStream();
        new ImageWriter().WritePng(pixels, columns, rows, ColorComponents.RedGreenBlueAlpha, png);
        int zoom = Math.Max(1, PictureSide * 3 / 4 / Math.Max(rows, columns));
        string size = FormattableString.Invariant($"width:{Math.Max(columns * zoom, ShortestSide)}px;height:{Math.Max(rows * zoom, ShortestSide)}px");
        return Html.Of($"<img alt='Picture' style='{size};image-rendering:pixelated' src='data:image/png;base64,{Convert.ToBase64String(png.ToArray())}'>");
    }

    // Halves first, since the span of two doubles can overflow.
    private static double Position(double value, double min, double max) => max / 2 > min / 2 ? (value / 2 - min / 2) / (max / 2 - min / 2) : 0.5;

    private static Vector3 Colour(double position)
    {
        float along = (float)position * (Ramp.Length - 1);
        int stop = Math.Min((int)along, Ramp.Length - 2);
        return Vector3.Round(Vector3.Lerp(Ramp[stop], Ramp[stop + 1], along - stop));
    }
}
