using System.Globalization;
using System.Net;
using System.Numerics;
using System.Text.RegularExpressions;
using KernelDsl.Notebooks;
using StbImageSharp;

namespace KernelDsl.Tests.Notebooks;

public class DisplayTests
{
    private const string Hostile = "<script>alert('&')</script>";

    private static Device Cpu => TestDevices.Get(Backend.Cpu);

    [Fact]
    public void A_shader_shows_its_exact_source_for_each_target()
    {
        var shader = Shader.Create((Buffer<int> b) => { b[0] = b[1] < b[2] && b[3] > 0 ? b[1] & 7 : 1; });

        string html = Notebook.ToHtml(shader)!;

        var sources = Regex.Matches(html, "<pre[^>]*>(.*?)</pre>", RegexOptions.Singleline).Select(match => match.Groups[1].Value).ToList();
        Assert.Equal(Enum.GetValues<Target>().Select(target => shader.GetSource(target)).Order(), sources.Select(source => TextOf(source, "")).Order());
        Assert.All(sources, source => Assert.Contains("<span style='color:", source));
    }

    [Fact]
    public void A_shader_that_has_no_source_yet_says_why() =>
        Assert.Contains("Record", TextOf(Notebook.ToHtml(Shader.Create((Buffer<int> b, Func<int, int> f) => { b[0] = f(1); }))));

    [Fact]
    public void A_users_text_is_escaped_and_nothing_is_fetched()
    {
        using var b = Cpu.Allocate<float>(4, 4);
        var shader = Shader.Create((Buffer<float> data) => { data[0] = 1; }, new ShaderOptions { Name = Hostile });
        using var graph = Cpu.Record(() => shader.Run(b));

        foreach (object value in new object[] { shader, graph, graph.Profile(), Cpu.Allocate<Loud>(2) })
        {
            string html = Notebook.ToHtml(value)!;
            Assert.DoesNotContain("<script", html);
            Assert.Contains(Hostile, TextOf(html));
        }

        Assert.DoesNotMatch("href|url\\(|http|src='(?!data:)", Notebook.ToHtml(b) + Notebook.ToHtml(b.Reshape(16)) + Notebook.ToHtml(shader));
    }

    [Fact]
    public void A_buffer_shows_its_type_shape_and_first_values_in_any_culture()
    {
        CultureInfo.CurrentCulture = new CultureInfo("") { NumberFormat = { NumberDecimalSeparator = "," } };
        using var b = Cpu.Upload(Enumerable.Range(0, 60).Select(i => i + 0.5f).ToArray(), 6, 10);

        string text = TextOf(Notebook.ToHtml(b));

        Assert.StartsWith("Buffer<Single> [6, 10] on Cpu", text);
        Assert.Contains("0 0.5 1.5 2.5 3.5 4.5 5.5 6.5 7.5 … 1 10.5 11.5", text);
        Assert.Contains("Values from 0.5 to 59.5.", text);
        Assert.DoesNotMatch(@"\d,\d", Regex.Match(Notebook.ToHtml(b.Reshape(60))!, "<svg.*</svg>", RegexOptions.Singleline).Value);
        Assert.Contains("(1, 2.5)", TextOf(Notebook.ToHtml(Cpu.Upload([new Plain { A = 1, B = 2.5f }]))));
    }

    [Fact]
    public void A_line_goes_through_the_values_and_breaks_at_NaN()
    {
        string html = Notebook.ToHtml(Cpu.Upload([0, 10, float.NaN, 5, 5]))!;

        Assert.Contains("d='M80 158V158L220 8V8M500 83V83L640 83V83'", html);
        Assert.Contains("1 NaN or infinite", html);
    }

    [Fact]
    public void A_complex_picture_shows_magnitudes()
    {
        string html = Notebook.ToHtml(Cpu.Upload([new ComplexF(3, -4), new(0, 5), new(0, 0), new(-5, 0), new(1, 0), new(float.NaN, 0)], 2, 3))!;

        var picture = PictureIn(html, ColorComponents.GreyAlpha);
        byte[] grey = [.. picture.Data.Where((_, i) => i % 2 == 0)];
        Assert.Equal((2, 3), (picture.Height, picture.Width));
        Assert.True(grey[0] == grey[1] && grey[1] == grey[3] && grey[3] > grey[4] && grey[4] > grey[2]);
        Assert.Equal(0, picture.Data[^1]);
        Assert.Contains("3 - 4i", TextOf(html));
        Assert.Contains("Magnitudes from 0 to 5.", html);
    }

    [Fact]
    public void An_image_shows_in_its_own_colours()
    {
        using var colours = Cpu.UploadImage<Vector4>([new(1, 0.2f, 0, 1), new(-1, 0.4f, 7, 0.6f)], 1, 2);
        using var large = Cpu.AllocateImage<float>(600, 1500);
        Cpu.For(600, 1500, (y, x) => large[y, x] = x < 750 ? 0 : 1);

        var reduced = PictureIn(Notebook.ToHtml(large), ColorComponents.Grey);

        Assert.Equal([255, 51, 0, 255, 0, 102, 255, 153], PictureIn(Notebook.ToHtml(colours), ColorComponents.RedGreenBlueAlpha).Data);
        Assert.Equal((200, 500, 0, 255), (reduced.Height, reduced.Width, reduced.Data[249], reduced.Data[250]));
    }

    [Theory, MemberData(nameof(TestDevices.All), MemberType = typeof(TestDevices))]
    public void A_large_buffer_is_reduced_on_its_device(Backend backend)
    {
        var random = new Random(1);
        float[] values = [.. Enumerable.Range(0, 259 * 131).Select(i => i % 1000 == 7 ? float.NaN : random.NextSingle())];
        using var b = TestDevices.Get(backend).Upload(values, 259, 131);

        var overview = Overview.Of(b, longestSide: 130)!;

        var blocks = values.Index().Where(pair => !float.IsNaN(pair.Item)).ToLookup(pair =>
            pair.Index / 131 / 2 * 66 + pair.Index % 131 / 2, pair => pair.Item);
        Assert.Equal((130, 66, 4), (overview.Rows, overview.Columns, overview.BlockSize));
        Assert.All(blocks, block =>
        {
            var bin = overview.Bins[block.Key];
            Assert.Equal((block.Min(), block.Max(), block.Count()), (bin.Min, bin.Max, bin.Count));
            Assert.Equal(block.Average(), bin.Mean, tolerance: 1e-6);
        });
    }

    [Theory]
    [InlineData(1, 3_000_000)]
    [InlineData(3_000_000, 1)]
    [InlineData(1500, 2000)]
    [InlineData(3, 1_000_000)]
    [InlineData(1_000_000, 3)]
    public void The_display_of_a_huge_buffer_is_small_and_keeps_its_peak(int rows, int columns)
    {
        using var b = Cpu.Allocate<short>(rows, columns);
        b.Slice(b.Length - 1, 1).Fill(77);

        string html = Notebook.ToHtml(b)!;

        Assert.Contains("Values from 0 to 77. Each ", html);
        Assert.InRange(html.Length, 1, 100_000);
    }

    [Fact]
    public void Every_kind_of_number_is_plotted()
    {
        Check((sbyte)-3, "from -3 to 0.");
        Check(true, "from 0 to 1.");
        Check((Half)1.5, "from 0 to 1.5.");
        Check(ulong.MaxValue, "from 0 to 1.84467E+19.");
        Check(-1e300, "from -1E+300 to 0.");
        Check(new Complex(3, 4), "from 0 to 5.");
        Check((ComplexH)new ComplexF(3, 4), "from 0 to 5.");

        static void Check<T>(T last, string range)
            where T : unmanaged
        {
            using var b = Cpu.Allocate<T>(5000);
            b.Slice(4999, 1).Fill(last);
            Assert.Contains(range, Notebook.ToHtml(b));
        }
    }

    [Fact]
    public void A_buffer_with_nothing_to_plot_or_read_still_shows()
    {
        var disposed = Cpu.Allocate<float>(3);
        disposed.Dispose();
        using var dummy = Device.Dummy();

        Assert.Contains("disposed", Notebook.ToHtml(disposed));
        Assert.Matches(@"\[3\].*Dummy", TextOf(Notebook.ToHtml(dummy.Allocate<float>(3))));
        Assert.Contains("[4, 0]", Notebook.ToHtml(Cpu.Allocate<float>(4, 0)));
        Assert.EndsWith(" 42", TextOf(Notebook.ToHtml(Cpu.Upload([42]).Reshape())));
        Assert.Contains("all NaN", Notebook.ToHtml(Cpu.Upload([float.NaN, float.PositiveInfinity])));
        Assert.Contains("first layer from 1 to 4.", Notebook.ToHtml(Cpu.Upload([1, 2, 3, 4, 5, 6, 7, 8], 2, 2, 2)));
        Assert.Null(Notebook.ToHtml("anything else"));
    }

    [Fact]
    public void Devices_plans_graphs_and_profiles_are_tables()
    {
        using var dummy = Device.Dummy(new DeviceLimits { SubgroupSize = 64 });
        using var b = Cpu.Allocate<ComplexF>(6, 10);
        using var plan = Fft.Plan<ComplexF>(Cpu, b.Shape);
        using var graph = Cpu.Record(() => Cpu.For(60, i => b[i] = i, new ShaderOptions { Name = "count" }));

        Assert.Contains("Subgroup size 64", TextOf(Notebook.ToHtml(dummy)));
        Assert.Equal(1 + 2, Rows(new[] { Cpu.Info, dummy.Info }));
        Assert.Equal(1 + plan.Info.Passes.Count, Rows(plan));
        Assert.Contains("1 count", TextOf(Notebook.ToHtml(graph)));
        Assert.Matches(@"1 count \d+\.\d{4} \d+\.\d%", TextOf(Notebook.ToHtml(graph.Profile())));

        static int Rows(object value) => Regex.Count(Notebook.ToHtml(value)!, "<tr>");
    }

    private static ImageResult PictureIn(string? html, ColorComponents channels) =>
        ImageResult.FromMemory(Convert.FromBase64String(Regex.Match(html!, "base64,([^']*)").Groups[1].Value), channels);

    private static string TextOf(string? html, string gap = " ") =>
        WebUtility.HtmlDecode(gap == "" ? Regex.Replace(html!, "<[^>]*>", "") : Regex.Replace(html!, @"(\s*<[^>]*>\s*)+", gap).Trim());

    private struct Plain
    {
        public int A;
        public float B;
    }

    private readonly record struct Loud(int Value)
    {
        public override string ToString() => Hostile;
    }
}
