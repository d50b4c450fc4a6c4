using System.Numerics;
using KernelDsl;

namespace Samples;

internal static class Mandelbrot
{
    private const int MaxSteps = 500;

    public static Buffer<Pixel> Render(Device device, int rows, int columns)
    {
        var picture = device.Allocate<Pixel>(rows, columns);
        var centre = new ComplexF(-0.7625f, 0.0895f);
        float pixelSize = 0.008f / rows;

        device.For(rows, columns, (y, x) =>
        {
            var c = centre + new ComplexF(x - columns / 2, rows / 2 - y) * pixelSize;
            var z = c;
            int steps = 0;
            for (; steps < MaxSteps && z.MagnitudeSquared < 256; steps++)
                z = z * z + c;

            // How far z overshot turns the whole number of steps into a smooth one.
            picture[y, x] = Pixel.From(steps == MaxSteps ? Vector3.Zero : Shade(steps - MathF.Log2(MathF.Log2(z.MagnitudeSquared))));
        });
        return picture;
    }

    private static Vector3 Shade(float steps) => new Vector3(0.6f) + 0.4f * Vector3.Cos(new Vector3(3.0f, 3.6f, 4.2f) + new Vector3(steps * 0.05f));
}
