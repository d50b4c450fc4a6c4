using System.Numerics;
using KernelDsl;

namespace Samples;

internal static class Filters
{
    private static readonly float[] Weights = [1 / 16f, 4 / 16f, 6 / 16f, 4 / 16f, 1 / 16f];

    /// <summary>Blurs along one direction. Across and then down makes a Gaussian blur.</summary>
    public static void Blur(Buffer<Pixel> source, Buffer<Pixel> result, int stepY, int stepX) =>
        source.Device.For(source.Size(0), source.Size(1), (y, x) =>
        {
            var sum = Vector4.Zero;
            for (int k = -2; k <= 2; k++)
                sum += Weights[k + 2] * Nearest(source, y + k * stepY, x + k * stepX).Colour;
            result[y, x] = Pixel.From(sum);
        });

    /// <summary>Darkens the picture where its brightness changes fast, as Sobel's operator measures it.</summary>
    public static void InkEdges(Buffer<Pixel> source, Buffer<Pixel> result) =>
        source.Device.For(source.Size(0), source.Size(1), (y, x) =>
        {
            float At(int dy, int dx) => Nearest(source, y + dy, x + dx).Brightness;

            var slope = new Vector2(
                At(-1, 1) + 2 * At(0, 1) + At(1, 1) - At(-1, -1) - 2 * At(0, -1) - At(1, -1),
                At(1, -1) + 2 * At(1, 0) + At(1, 1) - At(-1, -1) - 2 * At(-1, 0) - At(-1, 1));
            float paper = 1 - ShaderMath.SmoothStep(0.1f, 0.8f, slope.Length());
            result[y, x] = Pixel.From(source[y, x].Colour * new Vector4(paper, paper, paper, 1));
        });

    // A helper needs no mark: it becomes part of each kernel that calls it.
    private static Pixel Nearest(Buffer<Pixel> picture, int y, int x) =>
        picture[Math.Clamp(y, 0, picture.Size(0) - 1), Math.Clamp(x, 0, picture.Size(1) - 1)];
}
