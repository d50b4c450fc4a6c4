using KernelDsl;

namespace Samples;

/// <summary>Two chemicals on a grid. U flows in, V drains away, both diffuse, and where they meet V turns U into more V.</summary>
internal sealed class Dish : IDisposable
{
    private const float Feed = 0.04f, DrainInDark = 0.0655f, DrainInLight = 0.0585f;

    private readonly Buffer<float> brightness, u, v, nextU, nextV;
    private readonly Device device;
    private readonly int rows, columns;

    public Dish(Buffer<float> brightness)
    {
        (this.brightness, device, rows, columns) = (brightness, brightness.Device, brightness.Size(0), brightness.Size(1));
        (u, v, nextU, nextV) = (Grid(), Grid(), Grid(), Grid());
        u.Fill(1);
        device.For(rows, columns, (y, x) => v[y, x] = IsSeed(y / 6, x / 6) ? 0.5f : 0);

        Buffer<float> Grid() => device.Allocate<float>(rows, columns);
    }

    /// <summary>There and back, so that the newest state is always in the same buffers.</summary>
    public void StepTwice()
    {
        Step(u, v, nextU, nextV);
        Step(nextU, nextV, u, v);
    }

    public float Coverage() => Reduce.Sum(v.Length, i => v[i] > 0.15f ? 1 : 0) / (float)v.Length;

    public Buffer<Pixel> Draw()
    {
        var picture = device.Allocate<Pixel>(rows, columns);
        device.For(picture.Length, i => picture[i] = Palette.At(v[i] / 0.4f));
        return picture;
    }

    public void Dispose()
    {
        foreach (var grid in new[] { u, v, nextU, nextV })
            grid.Dispose();
    }

    private static bool IsSeed(int y, int x)
    {
        uint hash = (uint)(y * 7919 + x) * 2654435761;
        return (hash ^ hash >> 15) * 2246822519 < uint.MaxValue / 25;
    }

    private void Step(Buffer<float> oldU, Buffer<float> oldV, Buffer<float> newU, Buffer<float> newV) => device.For(rows, columns, (y, x) =>
    {
        float a = oldU[y, x], b = oldV[y, x], reaction = a * b * b;
        float drain = ShaderMath.Lerp(DrainInDark, DrainInLight, brightness[y, x]);
        newU[y, x] = a + 0.2f * Laplacian(oldU, y, x) - reaction + Feed * (1 - a);
        newV[y, x] = b + 0.1f * Laplacian(oldV, y, x) + reaction - (Feed + drain) * b;
    });

    // Nothing flows through the dish's walls.
    private float Laplacian(Buffer<float> grid, int y, int x) =>
        grid[Math.Max(y - 1, 0), x] + grid[Math.Min(y + 1, rows - 1), x] + grid[y, Math.Max(x - 1, 0)] + grid[y, Math.Min(x + 1, columns - 1)] - 4 * grid[y, x];
}
