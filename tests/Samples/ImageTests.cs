namespace KernelDsl.Tests.Samples;

public class ImageTests
{
    private static readonly SampleProgram Image = new("Image");

    // Gradients, with a bright disc that runs off the top.
    private static readonly Bitmap Scene = Bitmap.Of(97, 131, (y, x, channel) =>
        channel == 3 ? 255 : double.Hypot(y - 20, x - 60) < 35 ? 250 - 20 * channel : (x + y * channel) / 2);

    [Theory]
    [InlineData("png")]
    [InlineData("jpeg")]
    public void Cpu_and_Vulkan_give_the_same_picture_from_a_file_and_it_is_the_right_one(string format)
    {
        byte[] file = format == "png" ? Scene.Png() : Scene.Jpeg();

        var onCpu = Image.Draw(file);
        var onVulkan = (Image with { Backend = "vulkan" }).Draw(file);

        // A division or a root may differ in its last bit, which can tip the rounding to a byte.
        Assert.InRange(onVulkan.LargestDifferenceFrom(onCpu), 0, 1);

        // The sample rounds to bytes between its steps, and the edge filter magnifies that.
        Assert.InRange(onCpu.LargestDifferenceFrom(Reference(Bitmap.Decode(file))), 0, 5);
    }

    [Fact]
    public void Without_a_file_it_draws_its_own_picture_and_prints_the_time()
    {
        var picture = Image.Draw(null, out string printed);

        Assert.Equal((720, 1280), (picture.Rows, picture.Columns));
        Assert.InRange(picture.Bytes.Distinct().Count(), 200, 256);
        Assert.Matches(@"\d ms", printed);
    }

    [Fact]
    public void One_translucent_pixel_keeps_its_colour() =>
        Assert.Equal([200, 100, 50, 128], Image.Draw(new Bitmap(1, 1, [200, 100, 50, 128]).Png()).Bytes);

    [Fact]
    public void A_photo_is_turned_as_its_camera_says()
    {
        // Exif's orientation 6: turn it a quarter clockwise, which takes the stored top left corner to the top right.
        byte[] exif = [0xFF, 0xE1, 0, 34, .. "Exif\0\0MM\0*"u8, 0, 0, 0, 8, 0, 1, 0x01, 0x12, 0, 3, 0, 0, 0, 1, 0, 6, 0, 0, 0, 0, 0, 0];
        byte[] stored = Bitmap.Of(32, 64, (y, x, _) => y < 16 && x < 16 ? 255 : 0).Jpeg();

        var picture = Image.Draw([.. stored[..2], .. exif, .. stored[2..]]);

        Assert.Equal((64, 32), (picture.Rows, picture.Columns));
        Assert.Equal((0, 255, 0, 0), (picture[2, 2, 0], picture[2, 29, 0], picture[61, 2, 0], picture[61, 29, 0]));
    }

    [Fact]
    public void A_file_that_cannot_be_read_is_explained()
    {
        Assert.Contains("empty", Image.Refusal([]));
        Assert.Contains("PNG or JPEG", Image.Refusal("Some words, and no picture."u8.ToArray()));
        Assert.Contains("cut short", Image.Refusal(Scene.Png()[..^200]));
        Assert.Contains("cut short", Image.Refusal(Scene.Jpeg()[..^200]));
    }

    [Fact]
    public void A_missing_file_is_named_and_an_input_is_not_overwritten()
    {
        using var folder = new ScratchFolder();
        folder.Write("edges.png", Scene.Png());

        Assert.Contains("no file 'absent.png'", Image.Run(folder, "absent.png").Errors);
        Assert.Contains("overwrite", Image.Run(folder, "edges.png").Errors);
        Assert.Equal(Scene.Png(), File.ReadAllBytes(folder.PathOf("edges.png")));
    }

    private static Bitmap Reference(Bitmap source)
    {
        int[] binomial = [1, 4, 6, 4, 1], sobel = [1, 2, 1];
        var blurred = new double[source.Rows, source.Columns, 3];
        for (int i = 0; i < blurred.Length; i++)
        {
            var (y, x, channel) = (i / 3 / source.Columns, i / 3 % source.Columns, i % 3);
            for (int k = 0; k < 25; k++)
                blurred[y, x, channel] += binomial[k / 5] * binomial[k % 5] * source[Row(y + k / 5 - 2), Column(x + k % 5 - 2), channel] / 256.0;
        }

        return Bitmap.Of(source.Rows, source.Columns, (y, x, channel) =>
        {
            double across = sobel.Select((weight, k) => weight * (Brightness(y + k - 1, x + 1) - Brightness(y + k - 1, x - 1))).Sum();
            double down = sobel.Select((weight, k) => weight * (Brightness(y + 1, x + k - 1) - Brightness(y - 1, x + k - 1))).Sum();
            double ink = Math.Clamp((double.Hypot(across, down) - 0.1) / 0.7, 0, 1);
            return channel == 3 ? 255 : (int)Math.Round(blurred[y, x, channel] * (1 - ink * ink * (3 - 2 * ink)));
        });

        int Row(int y) => Math.Clamp(y, 0, source.Rows - 1);
        int Column(int x) => Math.Clamp(x, 0, source.Columns - 1);
        double Brightness(int y, int x) =>
            (0.2126 * blurred[Row(y), Column(x), 0] + 0.7152 * blurred[Row(y), Column(x), 1] + 0.0722 * blurred[Row(y), Column(x), 2]) / 255;
    }
}
