using System.Runtime.InteropServices;
using KernelDsl;
using StbImageSharp;
using Writer = StbImageWriteSharp;

namespace Samples;

/// <summary>Moves pictures between files and buffers of rows and columns.</summary>
internal static class Picture
{
    public static Buffer<Pixel> Load(Device device, FileInfo file)
    {
        byte[] bytes = File.ReadAllBytes(file.FullName);
        var jpeg = Jpeg.Inspect(bytes);
        if (jpeg is { IsComplete: false })
            throw new InvalidDataException($"Cannot read {file}: it is cut short.");
        var image = Decode(bytes, file);
        var picture = device.Upload(MemoryMarshal.Cast<byte, Pixel>(image.Data), image.Height, image.Width);
        return jpeg is { Orientation: >= 2 and <= 8 } ? TurnUpright(picture, jpeg.Orientation) : picture;
    }

    public static void Save(Buffer<Pixel> picture, FileInfo file)
    {
        byte[] bytes = picture.Reinterpret<byte>().ToArray();
        file.Directory?.Create();
        using var stream = file.Create();
        new Writer.ImageWriter().WritePng(bytes, picture.Size(1), picture.Size(0), Writer.ColorComponents.RedGreenBlueAlpha, stream);
    }

    private static ImageResult Decode(byte[] bytes, FileInfo file)
    {
        if (bytes.Length == 0)
            throw new InvalidDataException($"Cannot read {file}: it is empty.");
        if (ImageInfo.FromStream(new MemoryStream(bytes)) is null)
            throw new InvalidDataException($"Cannot read {file}: it is not a PNG or JPEG picture, or its header is damaged.");
        try
        {
            return ImageResult.FromMemory(bytes, ColorComponents.RedGreenBlueAlpha);
        }
        catch (InvalidOperationException problem)
        {
            throw new InvalidDataException($"Cannot read {file}: it is damaged or cut short ({problem.Message}).");
        }
    }

    private static Buffer<Pixel> TurnUpright(Buffer<Pixel> stored, int orientation)
    {
        int rows = stored.Size(0), columns = stored.Size(1);
        bool transposed = orientation >= 5, flipY = orientation is 3 or 4 or 6 or 7, flipX = orientation is 2 or 3 or 7 or 8;
        var upright = transposed ? stored.Device.Allocate<Pixel>(columns, rows) : stored.Device.Allocate<Pixel>(rows, columns);
        stored.Device.For(rows, columns, (y, x) =>
            upright[transposed ? x * rows + y : y * columns + x] = stored[flipY ? rows - 1 - y : y, flipX ? columns - 1 - x : x]);
        stored.Dispose();
        return upright;
    }
}
