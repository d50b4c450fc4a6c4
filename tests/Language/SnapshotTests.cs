using System.Numerics;

namespace KernelDsl.Tests.Language;

/// <summary>Generated source is a product, so changes to it are seen in review. KERNELDSL_TEST_UPDATE=1 rewrites the snapshots.</summary>
public sealed class SnapshotTests
{
    private static readonly Dictionary<string, Func<Target, string>> Kernels = new()
    {
        ["saxpy"] = target => Shader.Create((Buffer<float> y, Buffer<float> x, float a) =>
        {
            int i = Invocation.GlobalId.X;
            y[i] = (a * x[i]) + y[i];
        }, Named("saxpy")).GetSource(target),

        ["mandelbrot"] = target => Shader.Create((Buffer<int> steps, float scale, int limit) =>
        {
            var (x, y) = (Invocation.GlobalId.X, Invocation.GlobalId.Y);
            ComplexF c = new((x * scale) - 2, (y * scale) - 1), z = default;
            int n = 0;
            for (; n < limit && z.MagnitudeSquared < 4; n++)
                z = (z * z) + c;
            steps[y, x] = n;
        }, Named("mandelbrot") with { WorkgroupSize = (8, 8) }).GetSource(target),

        ["histogram"] = target => Shader.Create((Buffer<float> samples, Buffer<int> counts) =>
        {
            Span<int> local = Workgroup.Shared<int>(64);
            int lane = Invocation.LocalIndex;
            local[lane] = 0;
            Workgroup.Barrier();
            Atomic.Add(ref local[BinOf(samples[Invocation.GlobalId.X])], 1);
            Workgroup.Barrier();
            Atomic.Add(ref counts[lane], local[lane]);
        }, Named("histogram")).GetSource(target),

        ["particles"] = target => Shader.Create((Buffer<Particle> particles, float dt) =>
        {
            ref var particle = ref particles[Invocation.GlobalId.X];
            particle.Position += particle.Velocity * dt;
            particle.IsLost = particle.Position.Y < 0;
        }, Unchecked("particles")).GetSource(target),

        ["collatz"] = target => Shader.Create((Buffer<uint> values) =>
        {
            int i = Invocation.GlobalId.X;
            uint n = values[i], steps = 0;
            while (n > 1)
            {
                n = n % 2 == 0 ? n / 2 : (3 * n) + 1;
                if (++steps == 1000)
                    break;
            }

            values[i] = steps;
        }, Unchecked("collatz")).GetSource(target),

        ["switch"] = target => Shader.Create((Buffer<int> codes) =>
        {
            int i = Invocation.GlobalId.X;
            switch (codes[i])
            {
                case 0: codes[i] = 10; break;
                case 1 or 2: return;
                case > 100: codes[i] /= 2; break;
                default: codes[i] = -1; break;
            }
        }, Unchecked("switch")).GetSource(target),

        ["unrolled"] = target =>
        {
            int radius = 1;
            return Shader.Create((Buffer<float> result, Buffer<float> source) =>
            {
                int i = Invocation.GlobalId.X;
                float sum = 0;
                for (int k = -Shader.Constant(radius); k <= Shader.Constant(radius); k++)
                    sum += source[i + k];
                result[i] = sum;
            }, Unchecked("unrolled")).GetSource(target);
        },

        ["composed"] = target =>
        {
            float gain = 2;
            var square = Shader.Function((float x) => x * x);
            var amplify = Shader.Function((float x) => gain * square(x));
            return Shader.Create((Buffer<float> data) =>
                data[Invocation.GlobalId.X] = amplify(data[Invocation.GlobalId.X]), Unchecked("composed")).GetSource(target);
        },

        ["subgroup"] = target => Shader.Create((Buffer<int> values, Buffer<int> total) =>
        {
            int sum = Subgroup.Sum(values[Invocation.GlobalId.X]);
            if (Subgroup.Lane == 0)
                Atomic.Add(ref total[0], sum);
        }, Unchecked("subgroup")).GetSource(target),

        ["stackalloc"] = target => Shader.Create((Buffer<int> values) =>
        {
            Span<int> counts = stackalloc int[4];
            int i = Invocation.GlobalId.X;
            for (int bits = values[i]; bits != 0; bits >>>= 2)
                counts[bits & 3]++;
            values[i] = counts[3];
        }, Unchecked("stackalloc")).GetSource(target),

        ["bytes"] = target => Shader.Create((Buffer<byte> pixels, byte bias) =>
        {
            int i = Invocation.GlobalId.X;
            pixels[i] = (byte)Math.Min(pixels[i] + bias, 255);
        }, Unchecked("bytes")).GetSource(target),

        ["fastmath"] = target => Shader.Create((Buffer<float> data) =>
        {
            int i = Invocation.GlobalId.X;
            data[i] = MathF.Sin(data[i]) / MathF.Sqrt(data[i] + 1);
        }, Unchecked("fastmath") with { FastMath = true }).GetSource(target),
    };

    public static TheoryData<string> Names => [.. Kernels.Keys];

    [Theory, MemberData(nameof(Names))]
    public void The_IR_and_GLSL_are_as_last_reviewed(string name)
    {
        foreach (var (target, extension) in new[] { (Target.Ir, "ir"), (Target.Glsl, "comp") })
        {
            string path = Checkout.PathOf($"tests/Language/Snapshots/{name}.{extension}"), source = Kernels[name](target);
            if (Environment.GetEnvironmentVariable("KERNELDSL_TEST_UPDATE") == "1")
                File.WriteAllText(path, source);
            Assert.Equal(File.ReadAllText(path), source);
        }
    }

    private static int BinOf(float value) => Math.Clamp((int)(value * 64), 0, 63);

    private static ShaderOptions Named(string name) => new() { Name = name, WorkgroupSize = 64 };

    private static ShaderOptions Unchecked(string name) => Named(name) with { Unchecked = true };

    private record struct Particle(Vector3 Position, Vector3 Velocity, bool IsLost);
}
