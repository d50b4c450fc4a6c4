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
        var image = Decode(File.ReadAllBytes(file.FullName), file);
        return device.Upload(MemoryMarshal.Cast<byte, Pixel>(image.Data), image.Height, image.Width);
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
            throw new InvalidDataException($"Cannot read {file}: it does not start as a PNG or JPEG picture does.");
        try
        {
            return ImageResult.FromMemory(bytes, ColorComponents.RedGreenBlueAlpha);
        }
        catch (InvalidOperationException problem)
        {
            throw new InvalidDataException($"Cannot read {file}: it is damaged or cut short ({problem.Message}).");
        }
    }
}
