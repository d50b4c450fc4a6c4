namespace KernelDsl.Benchmarks.Cpu;

/// <summary>Mixes the colours of pixels that are three bytes each.</summary>
internal sealed class Sepia : Workload
{
    private readonly Pixel[] hostSource, hostResult;
    private readonly Buffer<Pixel> source, result;

    public Sepia(int count)
    {
        hostSource = [.. Inputs.Floats(3 * count, 0, 255).Chunk(3).Select(colour => new Pixel((byte)colour[0], (byte)colour[1], (byte)colour[2]))];
        (hostResult, source, result) = (new Pixel[count], Device.Upload(hostSource), Device.Allocate<Pixel>(count));
    }

    public override void RunKernel() => Device.For(source.Length, i => result[i] = Tint(source[i]));

    public override void RunPlain() => AllCores.Split(hostSource.Length, (start, length) =>
    {
        for (int i = start; i < start + length; i++)
            hostResult[i] = Tint(hostSource[i]);
    });

    public override void CheckAgainstPlain() => Check.Equal<Pixel>(hostResult, result.ToArray());

    private static Pixel Tint(Pixel pixel) => new(Mix(pixel, 0.39f, 0.77f, 0.19f), Mix(pixel, 0.35f, 0.69f, 0.17f), Mix(pixel, 0.27f, 0.53f, 0.13f));

    private static byte Mix(Pixel pixel, float red, float green, float blue) => (byte)MathF.Min(pixel.Red * red + pixel.Green * green + pixel.Blue * blue, 255);

    internal readonly record struct Pixel(byte Red, byte Green, byte Blue);
}
