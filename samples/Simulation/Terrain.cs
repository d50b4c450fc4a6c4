using System.Numerics;
using KernelDsl;

namespace Samples;

/// <summary>The brightness under each cell of the dish, from 0 to 1.</summary>
internal static class Terrain
{
    private const int LongSide = 640;

    public static Buffer<float> Ring(Device device)
    {
        const int Rows = 400;
        var brightness = device.Allocate<float>(Rows, LongSide);
        device.For(Rows, LongSide, (y, x) =>
        {
            float offRing = (new Vector2(x - LongSide / 2, y - Rows / 2).Length() - 130) / 70;
            brightness[y, x] = MathF.Exp(-offRing * offRing);
        });
        return brightness;
    }

    public static Buffer<float> Load(Device device, FileInfo file)
    {
        using var picture = Picture.Load(device, file);
        int height = picture.Size(0), width = picture.Size(1), longest = Math.Max(height, width);
        int rows = Math.Max(1, height * LongSide / longest), columns = Math.Max(1, width * LongSide / longest);
        var brightness = device.Allocate<float>(rows, columns);
        device.For(rows, columns, (y, x) => brightness[y, x] = picture[y * height / rows, x * width / columns].Brightness);
        return brightness;
    }
}
