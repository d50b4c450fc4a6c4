namespace KernelDsl.Tests.Samples;

public class SimulationTests
{
    private static readonly SampleProgram Simulation = new("Simulation");

    // A strip keeps the dish small.
    private static readonly byte[] DarkThenBright = Bitmap.Of(2, 32, (_, x, channel) => channel == 3 || x >= 16 ? 255 : 0).Png();

    [Fact]
    public void The_pattern_is_dense_where_the_picture_is_bright()
    {
        var picture = Simulation.Draw(DarkThenBright, out string printed, "--steps", "3999");

        double Covered(int start) => Enumerable.Range(0, 40 * 300).Average(i => picture[i / 300, start + i % 300, 1] > 100 ? 1 : 0);
        Assert.Equal((40, 640), (picture.Rows, picture.Columns));
        Assert.InRange(Covered(0), 0.02, 0.4);
        Assert.InRange(Covered(340), 0.7, 1);
        Assert.Contains("4000 steps", printed);
    }

    [Fact]
    public void Cpu_and_Vulkan_grow_the_same_pattern()
    {
        var onVulkan = (Simulation with { Backend = "vulkan" }).Draw(DarkThenBright, "--steps", "200");

        Assert.InRange(onVulkan.LargestDifferenceFrom(Simulation.Draw(DarkThenBright, "--steps", "200")), 0, 1);
    }

    [Fact]
    public void Without_a_file_it_makes_its_own() => Assert.InRange(Simulation.Draw(null, "--steps", "100").Bytes.Distinct().Count(), 100, 256);
}
