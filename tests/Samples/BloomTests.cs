namespace KernelDsl.Tests.Samples;

public class BloomTests
{
    private static readonly SampleProgram Bloom = new("Bloom");

    [Fact]
    public void A_lamp_glows_in_its_own_colour_without_wrapping_round_on_Cpu_and_Vulkan()
    {
        byte[] file = Bitmap.Of(60, 101, (y, x, channel) => channel == 3 || (y == 30 && x == 8 && channel == 0) ? 255 : 0).Png();

        var picture = Bloom.Draw(file);

        Assert.True(picture[30, 9, 0] > picture[30, 12, 0] && picture[30, 12, 0] > picture[30, 20, 0] && picture[30, 20, 0] > 0);
        Assert.Equal(picture[28, 3, 0], picture[32, 13, 0], tolerance: 1.0);
        Assert.Equal((0, 0, 0), (picture[30, 9, 1], picture[30, 9, 2], picture[30, 100, 0]));
        Assert.InRange((Bloom with { Backend = "vulkan" }).Draw(file).LargestDifferenceFrom(picture), 0, 1);
    }

    [Fact]
    public void A_picture_with_no_highlights_is_left_as_it_is()
    {
        var dim = Bitmap.Of(9, 14, (y, x, channel) => channel == 3 ? 255 : 10 * x + y + channel);

        Assert.Equal(dim.Bytes, Bloom.Draw(dim.Png()).Bytes);
    }

    [Fact]
    public void Without_a_file_it_draws_the_picture_in_the_readme() =>
        Assert.InRange(Bloom.Draw(null).LargestDifferenceFrom(Bitmap.Decode(File.ReadAllBytes(Checkout.PathOf("docs/images/bloom.png")))), 0, 2);
}
