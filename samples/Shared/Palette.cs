using System.Numerics;

namespace Samples;

internal static class Palette
{
    // To a shader, a static readonly array is a constant table.
    private static readonly Vector3[] Stops = [new(0.02f, 0.02f, 0.1f), new(0.1f, 0.2f, 0.5f), new(0.1f, 0.6f, 0.6f), new(0.9f, 0.8f, 0.3f), new(1, 1, 0.9f)];

    /// <summary>From dark at 0 to light at 1.</summary>
    public static Pixel At(float level)
    {
        float along = Math.Clamp(level, 0, 1) * (Stops.Length - 1);
        int stop = Math.Min((int)along, Stops.Length - 2);
        return Pixel.From(Vector3.Lerp(Stops[stop], Stops[stop + 1], along - stop));
    }
}
