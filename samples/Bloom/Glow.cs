using System.Numerics;
using KernelDsl;

namespace Samples;

internal static class Glow
{
    private const float Gamma = 2.2f, Threshold = 0.6f, MostGain = 40, MeanGlow = 0.05f;

    public static void AddTo(Buffer<Pixel> picture)
    {
        // A few small lights get a strong glow, and a bright sky a faint one.
        float meanHighlight = Reduce.Sum(picture.Length, i => Vector3.Sum(Highlight(picture[i])) / 3) / picture.Length;
        float gain = MathF.Min(MostGain, MeanGlow / meanHighlight);

        // A lens spreads long waves further than short ones.
        using var red = Spread(picture, Vector3.UnitX, reach: 1.15f);
        using var green = Spread(picture, Vector3.UnitY, reach: 1);
        using var blue = Spread(picture, Vector3.UnitZ, reach: 0.85f);

        picture.Device.For(picture.Length, i =>
        {
            var glow = Vector3.Max(gain * new Vector3(red[i], green[i], blue[i]), Vector3.Zero);
            var colour = Power(Vector3.One - (Vector3.One - Light(picture[i])) * Vector3.Exp(-glow), 1 / Gamma);
            float opacity = MathF.Max(picture[i].Colour.W, MathF.Max(colour.X, MathF.Max(colour.Y, colour.Z)));
            picture[i] = Pixel.From(new Vector4(colour, opacity));
        });
    }

    /// <summary>The highlights of one channel, seen through the lens. The glare is so wide that only an FFT makes this quick.</summary>
    private static Buffer<float> Spread(Buffer<Pixel> picture, Vector3 channel, float reach)
    {
        var device = picture.Device;
        using var highlights = device.Allocate<float>(picture.Shape);
        device.For(picture.Length, i => highlights[i] = Vector3.Dot(Highlight(picture[i]), channel));

        int radius = picture.Shape.Max() / 5 + 1;
        using var glare = device.Allocate<float>(2 * radius + 1, 2 * radius + 1);
        device.For(glare.Size(0), glare.Size(1), (y, x) => glare[y, x] = Glare(new Vector2(x - radius, y - radius) / radius, reach));
        float total = Reduce.Sum(glare);
        device.For(glare.Length, i => glare[i] /= total);

        return Fft.Convolve(highlights, glare, ConvolveMode.Same);
    }

    /// <summary>A halo and six rays, which fade to nothing at a distance of 1.</summary>
    private static float Glare(Vector2 offset, float reach)
    {
        float distance = offset.Length(), rays = 0;
        for (int ray = 0; ray < 3; ray++)
        {
            var (sin, cos) = MathF.SinCos(0.3f + ray * MathF.PI / 3);
            rays += MathF.Exp(-250 * MathF.Abs(offset.X * sin - offset.Y * cos));
        }

        float scaled = distance / reach;
        float halo = MathF.Pow(1 + 900 * scaled * scaled, -1.3f);
        return (halo + 0.5f * rays * MathF.Exp(-7 * scaled)) * (1 - ShaderMath.SmoothStep(0.5f, 1, distance));
    }

    private static Vector3 Highlight(Pixel pixel)
    {
        var light = Light(pixel);
        return light * ShaderMath.SmoothStep(Threshold, 1, MathF.Max(light.X, MathF.Max(light.Y, light.Z)));
    }

    // Light adds up in proportion, and a file's levels do not.
    private static Vector3 Light(Pixel pixel) => Power(pixel.Colour.AsVector3(), Gamma);

    private static Vector3 Power(Vector3 colour, float exponent) =>
        new(MathF.Pow(colour.X, exponent), MathF.Pow(colour.Y, exponent), MathF.Pow(colour.Z, exponent));
}
