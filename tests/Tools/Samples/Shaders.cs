using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace KernelDsl.Tests.Tools;

/// <summary>Built into the tests and also given to the tool, so that the two can be compared. Größe: text beyond ASCII.</summary>
internal static class Shaders
{
    private static readonly float[] Weights = [0.25f, 0.5f, 0.25f];
    private static readonly short[] Pair = [3, -4];
    private static readonly ShaderOptions Tiles = new() { WorkgroupSize = (8, 4) };

    public static ShaderProgram Saxpy() => Shader.Create((Buffer<float> x, Buffer<float> y, float a) =>
    {
        int größe = Invocation.GlobalId.X;
        y[größe] = a * x[größe] + y[größe];
    }, new ShaderOptions { Name = "saxpy", WorkgroupSize = 64, FastMath = true });

    public static ShaderProgram Blur() => Shader.Create((Buffer<float> source, Buffer<float> target) =>
    {
        var id = Invocation.GlobalId;
        for (int k = 0; k < Weights.Length; k++)
            target[id.Y, id.X] += Weights[k] * source[id.Y, id.X + k] * Pair[id.X & 1];
    }, Tiles with { Name = "blur", Unchecked = true });

    public static ShaderProgram Layouts() => Shader.Create((Buffer<Body<long>> bodies, Buffer<Packed> packed, Buffer<Placed> placed) =>
    {
        int i = Invocation.GlobalId.X;
        bodies[i].Tag.Item3 = packed[i].Count + placed[i].Late + bodies[i].Flags[2];
    }, new ShaderOptions { Name = "layouts" });

    public static ShaderProgram Composed()
    {
        int radius = 3;
        var square = Shader.Function((float x) => x * x + Shader.Constant(radius));
        return Shader.Create((Buffer<float> values) => values[0] = MathF.Sin(square(values[1])), new ShaderOptions { Name = "composed" });
    }

    public static ShaderProgram Volume() =>
        Shader.Create((Image3D<float> image, Buffer<int> size) => size[0] = image.Depth, new ShaderOptions { Name = "volume" });

    public static ShaderProgram Method() => Shader.Create(Halve, new ShaderOptions { WorkgroupSize = new WorkgroupSize(32) });

    private static void Halve(Buffer<double> values) => values[Invocation.GlobalId.X] /= 2;

    internal struct Body<T>
    {
        public Vector3 Place;
        public (byte, T, int) Tag;
        public Three Flags;

        public Body() => (Place, Tag, Flags) = (default, default, default);
    }

    [InlineArray(3)]
    internal struct Three
    {
        private byte first;
    }

    [StructLayout(LayoutKind.Sequential, Pack = 1)]
    internal readonly record struct Packed(byte Kind, int Count);

    [StructLayout(LayoutKind.Explicit, Size = 40)]
    internal readonly record struct Placed([field: FieldOffset(24)] int Late, [field: FieldOffset(4)] int Early);
}
