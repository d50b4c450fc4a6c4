using System.Numerics;
using KernelDsl;

namespace Samples;

internal static class Lamps
{
    private const int Count = 72;

    /// <summary>Flat discs on a dark ground, along the two arms of a spiral.</summary>
    public static Buffer<Pixel> Render(Device device, int rows, int columns)
    {
        var picture = device.Allocate<Pixel>(rows, columns);
        device.For(rows, columns, (y, x) =>
        {
            var colour = new Vector3(0.02f, 0.02f, 0.06f);
            for (int lamp = 0; lamp < Count; lamp++)
            {
                float along = (lamp + 1f) / Count;
                var (sin, cos) = MathF.SinCos(7 * along + lamp % 2 * MathF.PI - 1);
                var centre = new Vector2(columns, rows) * (new Vector2(0.5f) + 0.44f * along * new Vector2(cos, sin + 0.2f * cos));
                float radius = 0.8f + 2 * along + (lamp % 7 == 0 ? 2.5f * along : 0);
                float cover = ShaderMath.Saturate(radius + 0.5f - Vector2.Distance(centre, new Vector2(x, y)));
                colour = Vector3.Lerp(colour, Hue(0.1f + 0.45f * along * (lamp % 2 == 0 ? -1 : 1.2f)), cover);
            }

            picture[y, x] = Pixel.From(colour);
        });
        return picture;
    }

    private static Vector3 Hue(float turns) =>
        Vector3.Min(Vector3.One, new Vector3(0.8f) + 0.4f * Vector3.Cos(MathF.Tau * (new Vector3(turns) - new Vector3(0, 1, 2) / 3)));
}
