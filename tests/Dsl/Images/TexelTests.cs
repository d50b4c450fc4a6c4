using System.Numerics;
using System.Runtime.InteropServices;

namespace KernelDsl.Tests.Images;

/// <summary>Loads, stores and samples, in each shape and format.</summary>
public class TexelTests
{
    private const int Width = 5, Height = 3, Depth = 2, Samplers = 14, Positions = 48;

    public enum Shape { Line, Plane, Layers, Volume }

    /// <summary>Each of the nine formats, taking the shapes in turn. A full run has every pair.</summary>
    public static TheoryData<Backend, Shape, TexelFormat, int> EachFormat => Cases((shape, format) => shape == format % 4);

    public static TheoryData<Backend, Shape, TexelFormat, int> EachShape => Cases((shape, format) => (shape, format) is (0, 4) or (1, 8) or (2, 0) or (3, 2));

    [Theory, MemberData(nameof(EachFormat))]
    public void Loads_and_stores_round_to_the_format(Backend backend, Shape shape, TexelFormat format, int channels)
    {
        Action<Device, Shape, TexelFormat> test = channels switch { 1 => LoadAndStore<float>, 2 => LoadAndStore<Vector2>, _ => LoadAndStore<Vector4> };
        test(TestDevices.Get(backend), shape, format);
    }

    [Theory, MemberData(nameof(EachShape))]
    public void Every_sampler_follows_the_Vulkan_specification(Backend backend, Shape shape, TexelFormat format, int channels)
    {
        Action<Device, Shape, TexelFormat> test = channels switch { 1 => Sample<float>, 2 => Sample<Vector2>, _ => Sample<Vector4> };
        test(TestDevices.Get(backend), shape, format);
    }

    private static TheoryData<Backend, Shape, TexelFormat, int> Cases(Func<int, int, bool> isQuick) =>
    [
        .. from backend in TestDevices.Backends
           from shape in Enumerable.Range(0, 4)
           from format in Enumerable.Range(0, 9)
           where TestDevices.IsFullRun || isQuick(shape, format)
           select (backend, (Shape)shape, (TexelFormat)(format / 3), 1 << (format % 3)),
    ];

    private static int Count(Shape shape) => shape switch { Shape.Line => Width, Shape.Plane => Width * Height, _ => Width * Height * Depth };

    private static float[] Floats<T>(T[] texels)
        where T : unmanaged => MemoryMarshal.Cast<T, float>(texels).ToArray();

    private static DeviceImage<T> Upload<T>(Device device, Shape shape, TexelFormat format, T[] texels)
        where T : unmanaged => shape switch
        {
            Shape.Line => device.UploadImage(texels, format),
            Shape.Plane => device.UploadImage(texels, Height, Width, format),
            Shape.Layers => device.UploadImageArray(texels, Depth, Height, Width, format),
            _ => device.UploadImage(texels, Depth, Height, Width, format),
        };

    private static void LoadAndStore<T>(Device device, Shape shape, TexelFormat format)
        where T : unmanaged
    {
        var random = new Random(1);
        int count = Count(shape), channels = Marshal.SizeOf<T>() / sizeof(float);
        float[] awkward = [float.NaN, 0.5f, 1 + 3f / 2048, float.PositiveInfinity, -70000, 1, 0];
        float[] first = [.. Enumerable.Range(0, count * channels).Select(_ => 1.5f * random.NextSingle() - 0.25f)];
        float[] second = [.. first.Select((value, i) => i < awkward.Length ? awkward[i] : 1 - value)];
        using var image = Upload(device, shape, format, MemoryMarshal.Cast<float, T>(first).ToArray());
        using var values = device.Upload<T>(MemoryMarshal.Cast<float, T>(second));
        float[] Rounded(float[] exact) => [.. exact.Select(value => ReferenceImage.Round(format, value))];
        Assert.Equal(Rounded(first), Floats(image.ToArray()));

        if (image is Image1D<T> line)
            device.For(Width, x => (line[x], values[x]) = (values[x], line[x]));
        else if (image is Image2D<T> plane)
            device.For(Height, Width, (y, x) => (plane[y, x], values[y * Width + x]) = (values[y * Width + x], plane[y, x]));
        else if (image is Image2DArray<T> array)
            device.For(count, i => (array[i / 15, i / 5 % 3, i % 5], values[i]) = (values[i], array[i / 15, i / 5 % 3, i % 5]));
        else if (image is Image3D<T> volume)
            device.For(count, i => (volume[i / 15, i / 5 % 3, i % 5], values[i]) = (values[i], volume[i / 15, i / 5 % 3, i % 5]));

        // A device's division by 255 may be an ulp or two off.
        Assert.Equal(Rounded(first), Floats(values.ToArray()), (a, b) => Math.Abs(a - b) <= (format == TexelFormat.UNorm8 ? 2e-7 : 0));
        Assert.Equal(Rounded(second), Floats(image.ToArray()));
    }

    private static Sampler SamplerAt(int index) => index < 10
        ? new((SamplerFilter)(index % 2), (SamplerAddress)(index / 2))
        : new((SamplerFilter)(index % 2), SamplerAddress.ClampToBorder, (SamplerBorder)(index / 2 - 4));

    // A sampler must be known before the launch, so this is no loop.
    private static void WithEachSampler<T>(Buffer<T> results, int i, Func<Sampler, T> sample)
        where T : unmanaged
    {
        void Pair(int index) => (results[i, index], results[i, index + 1]) = (sample(SamplerAt(index)), sample(SamplerAt(index + 1)));
        Pair(0);
        Pair(2);
        Pair(4);
        Pair(6);
        Pair(8);
        Pair(10);
        Pair(12);
    }

    private static void Sample<T>(Device device, Shape shape, TexelFormat format)
        where T : unmanaged
    {
        var random = new Random(2);
        int channels = Marshal.SizeOf<T>() / sizeof(float);
        var reference = new ReferenceImage(
            [.. Enumerable.Range(0, Count(shape) * channels).Select(_ => ReferenceImage.Round(format, random.NextSingle()))],
            shape switch { Shape.Line => [Width], Shape.Volume => [Width, Height, Depth], _ => [Width, Height] }, channels);

        // Odd sixteenths of a texel keep clear of the edges, where rounding decides. Half the positions are near the image, half periods away.
        float Along(int size, int i) => (2 * random.Next(i % 2 == 0 ? -8 : -24 * size, i % 2 == 0 ? 8 * size + 8 : 32 * size) + 1) / (16f * size);
        Vector3[] places = [.. Enumerable.Range(0, Positions).Select(i => new Vector3(Along(Width, i), Along(Height, i), Along(Depth, i)))];
        using var image = Upload(device, shape, format, reference.As<T>());
        using var at = device.Upload(places);
        using var results = device.Allocate<T>(Positions, Samplers);
        if (image is Image1D<T> line)
            device.For(Positions, i => WithEachSampler(results, i, sampler => line.Sample(sampler, at[i].X)));
        else if (image is Image2D<T> plane)
            device.For(Positions, i => WithEachSampler(results, i, sampler => plane.Sample(sampler, new Vector2(at[i].X, at[i].Y))));
        else if (image is Image2DArray<T> array)
            device.For(Positions, i => WithEachSampler(results, i, sampler => array.Sample(sampler, i / 2 % Depth, new Vector2(at[i].X, at[i].Y))));
        else if (image is Image3D<T> volume)
            device.For(Positions, i => WithEachSampler(results, i, sampler => volume.Sample(sampler, at[i])));

        float[] actual = Floats(results.ToArray());
        for (int k = 0; k < actual.Length; k++)
        {
            var (i, sampler) = (k / channels / Samplers, SamplerAt(k / channels % Samplers));
            double expected = reference.Sample(sampler, [places[i].X, places[i].Y, places[i].Z], shape == Shape.Layers ? i / 2 % Depth : 0, k % channels);

            // A device's own filter may have weights of 8 bits on each axis, and round to the format.
            double tolerance = sampler.Filter == SamplerFilter.Linear && device.Target.Images is not null ? 3.0 / 256 : 1e-5;
            Assert.True(Math.Abs(expected - actual[k]) <= tolerance, $"{sampler} at {places[i]}, channel {k % channels}: {actual[k]}, not {expected}.");
        }
    }
}
