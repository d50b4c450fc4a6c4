using System.Numerics;

namespace KernelDsl.Notebooks;

/// <summary>Shows a 2D image in its own colours, with channels from 0 to 1.</summary>
internal static class ImageDisplay
{
    public static Html Of<T>(Image2D<T> image, Func<T, Vector4> colourOf)
        where T : unmanaged => Html.Join(Html.Title(image.ToString(), ""), Views.Guarded(() => Picture(image, colourOf)));

    private static Html Picture<T>(Image2D<T> image, Func<T, Vector4> colourOf)
        where T : unmanaged
    {
        int step = (Math.Max(image.Height, image.Width) - 1) / Plots.PictureSide + 1;
        int rows = (image.Height - 1) / step + 1, columns = (image.Width - 1) / step + 1;
        using var pixels = image.Device.Allocate<Vec4<byte>>(rows, columns);
        image.Device.For(rows, columns, (y, x) =>
        {
            var level = Vector4.Clamp(colourOf(image[y * step, x * step]), Vector4.Zero, Vector4.One) * 255 + new Vector4(0.5f);
            pixels[y, x] = new Vec4<byte>((byte)level.X, (byte)level.Y, (byte)level.Z, (byte)level.W);
        });
        return Html.Join(
            Plots.Bitmap(pixels.Reinterpret<byte>().ToArray(), rows, columns),
            step > 1 ? Html.Note($"One texel in {step} along each axis.") : Html.Empty);
    }
}
