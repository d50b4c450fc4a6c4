using StbImageSharp;
using Writer = StbImageWriteSharp;

namespace KernelDsl.Tests.Samples;

/// <summary>Rows of red, green, blue and alpha bytes.</summary>
internal sealed record Bitmap(int Rows, int Columns, byte[] Bytes)
{
    public int this[int y, int x, int channel] => Bytes[(y * Columns + x) * 4 + channel];

    public static Bitmap Of(int rows, int columns, Func<int, int, int, int> level) =>
        new(rows, columns, [.. Enumerable.Range(0, rows * columns * 4).Select(i => (byte)level(i / 4 / columns, i / 4 % columns, i % 4))]);

    public static Bitmap Decode(byte[] file)
    {
        var image = ImageResult.FromMemory(file, ColorComponents.RedGreenBlueAlpha);
        return new Bitmap(image.Height, image.Width, image.Data);
    }

    public byte[] Png()
    {
        using var stream = new MemoryStream();
        new Writer.ImageWriter().WritePng(Bytes, Columns, Rows, Writer.ColorComponents.RedGreenBlueAlpha, stream);
        return stream.ToArray();
    }

    public byte[] Jpeg()
    {
        using var stream = new MemoryStream();
        new Writer.ImageWriter().WriteJpg(Bytes, Columns, Rows, Writer.ColorComponents.RedGreenBlueAlpha, stream, quality: 90);
        return stream.ToArray();
    }

    public int LargestDifferenceFrom(Bitmap other)
    {
        Assert.Equal((other.Rows, other.Columns), (Rows, Columns));
        return Bytes.Zip(other.Bytes, (ours, theirs) => Math.Abs(ours - theirs)).Max();
    }
}
