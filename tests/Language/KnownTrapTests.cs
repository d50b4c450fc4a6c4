using System.Globalization;
using System.Numerics;

namespace KernelDsl.Tests.Language;

/// <summary>Small inputs on which other kernel compilers have gone wrong.</summary>
[Trait("Rerun", "Full")]
public sealed class KnownTrapTests
{
    public static TheoryData<Backend> Backends => TestDevices.All;

    [Theory, MemberData(nameof(Backends))]
    public void Signed_division_truncates_and_the_remainder_follows_the_dividend(Backend backend) => Assert.Equal(
        [(-1, -1, -1L), (1, -1, 1L), (-1, 0, -1L)],
        Agreement.Run(backend, [(-6, 5), (6, -5), (-1, 768)], Shader.Function(((int A, int B) p) => (p.A % p.B, p.A / p.B, (long)p.A % p.B))));

    [Theory, MemberData(nameof(Backends))]
    public void Narrow_integers_widen_by_their_own_sign(Backend backend) => Assert.Equal(
        [(130, 745, -126)],
        Agreement.Run(backend, [(130u, (byte)255)], Shader.Function(((uint A, byte B) p) => ((int)(byte)p.A, 1000 - p.B, (int)(sbyte)p.A))));

    [Theory, MemberData(nameof(Backends))]
    public void NaN_compares_and_casts_as_on_dotnet(Backend backend) => Assert.Equal(
        [(4, 0, true), (2, 0, false), (4, int.MaxValue, false), (4, int.MinValue, false)],
        Agreement.Run(backend, [double.NaN, 0, 3e9, -3e9],
            Shader.Function((double d) => (d == 0 ? 2 : 4, (int)(float)d, float.IsNaN(MathF.Max((float)d, 1))))));

    [Theory, MemberData(nameof(Backends))]
    public void Arithmetic_with_a_constant_zero_keeps_the_right_sign(Backend backend) => Agreement.Check(backend, [0f, -0f, -3f], Shader.Function((float x) =>
        (float.IsNegative(x - -0f), float.IsNegative(x + 0f), float.IsNegative(0f - x), float.IsNegative(x * -0f), double.IsNegative(x - -0.0))));

    [Theory, MemberData(nameof(Backends))]
    public void Maths_keeps_its_special_cases(Backend backend) => Assert.Equal(
        [(-1f, -5f, 4f)],
        Agreement.Run(backend, [-1f], Shader.Function((float x) => (MathF.Pow(x, -x), MathF.CopySign(5, x), MathF.Pow(2 * x, -2 * x)))));

    [Theory, MemberData(nameof(Backends))]
    public void An_inclusive_loop_runs_its_last_iteration_when_unrolled(Backend backend)
    {
        int last = 2;
        Assert.Equal([12], Agreement.Run(backend, [10], Shader.Function((int x) =>
        {
            int stored = -1;
            for (int k = 0; k <= Shader.Constant(last); k++)
                stored = x + k;
            return stored;
        })));
    }

    [Theory, MemberData(nameof(Backends))]
    public void A_switch_with_no_matching_case_stores_nothing(Backend backend)
    {
        var device = TestDevices.Get(backend);
        using var inputs = device.Upload(new[] { 7, 0, 2, 1 });
        using var results = device.Upload(new[] { -1, -1, -1, -1 });
        device.For(4, i =>
        {
            switch (inputs[i])
            {
                case 0: results[i] = 10; break;
                case 1: results[i] = 11; break;
                case 2: results[i] = 12; break;
            }
        });
        Assert.Equal([-1, 10, 12, 11], results.ToArray());
    }

    [Theory, MemberData(nameof(Backends))]
    public void A_short_circuit_guards_the_read_behind_it(Backend backend)
    {
        using var b = TestDevices.Get(backend).Upload(new[] { 5, 0 });
        Assert.Equal([false, true, false], Agreement.Run(backend, [-1, 0, 1], Shader.Function((int i) => i >= 0 && b[i] != 0)));
    }

    [Theory, MemberData(nameof(Backends))]
    public void A_compound_assignment_evaluates_each_side_once(Backend backend)
    {
        static int Counted(ref int calls) => ++calls;
        Assert.Equal([(1, 2, 6, 2)], Agreement.Run(backend, [5], Shader.Function((int x) =>
        {
            int calls = 0;
            x += Counted(ref calls);
            int afterFirst = calls;
            Span<int> slots = stackalloc int[3];
            slots[Counted(ref calls)] += 2;
            return (afterFirst, calls, x, slots[2]);
        })));
    }

    [Theory, MemberData(nameof(Backends))]
    public void Literals_keep_all_their_bits(Backend backend) => Assert.Equal(
        [(0.003921569f, 0x400921FB54442D18L)],
        Agreement.Run(backend, [1], Shader.Function((int one) =>
        {
            const float Step = 1f / 255f;
            return (Step * one, BitConverter.DoubleToInt64Bits(Math.PI * one));
        })));

    [Theory, MemberData(nameof(Backends))]
    public void Names_may_be_other_languages_keywords(Backend backend) => Agreement.Check(backend, Agreement.SmallIntegers, Shader.Function((int kernel) =>
    {
        int sin = kernel + 1, distance = sin * sin, buffer = distance ^ sin, gl_Position = buffer - 3, größe = gl_Position * buffer, @int = größe + 1;
        int main = @int * größe, __global = main + @int, half = __global * main;
        return half + __global + half * distance;
    }));

    [Theory]
    [InlineData(Target.Glsl), InlineData(Target.SpirV), InlineData(Target.OpenCL), InlineData(Target.CudaC), InlineData(Target.Ptx), InlineData(Target.Ir)]
    public void Source_does_not_depend_on_the_culture(Target target)
    {
        string SourceUnder(CultureInfo culture)
        {
            var before = CultureInfo.CurrentCulture;
            CultureInfo.CurrentCulture = culture;
            try
            {
                return Shader.Create((Buffer<float> b) => b[Invocation.GlobalId.X - 1234] = MathF.Exp(b[0] * -1.5f) + (float)(b[1] * 1e-30)).GetSource(target);
            }
            finally
            {
                CultureInfo.CurrentCulture = before;
            }
        }

        // Built by hand so that the test holds where no culture data is installed: French, with Swedish's minus sign.
        var foreign = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (foreign.NumberFormat.NumberDecimalSeparator, foreign.NumberFormat.NumberGroupSeparator, foreign.NumberFormat.NegativeSign) = (",", " ", "\u2212");
        Assert.Equal(SourceUnder(CultureInfo.InvariantCulture), SourceUnder(foreign));
    }

    [Theory, MemberData(nameof(Backends))]
    public void Structs_keep_their_host_layout(Backend backend)
    {
        Agreement.Check(backend, [.. Enumerable.Range(0, 20).Select(i => new Particle(new Vector3(i, i + 0.5f, -i), i * 3, -i))],
            Shader.Function((Particle p) => p with { Position = p.Position * 2, Age = p.Age + p.Kind }));

        var device = TestDevices.Get(backend);
        using var flagged = device.Upload(Enumerable.Range(0, 100).Select(i => new Flagged(i, -i, false)).ToArray());
        device.For(100, i => flagged[i].IsSet = i % 3 == 0);
        Assert.Equal(Enumerable.Range(0, 100).Select(i => new Flagged(i, -i, i % 3 == 0)), flagged.ToArray());
    }

    [Fact]
    public void Casting_a_uint_to_float_needs_no_double()
    {
        using var device =
            TestDevices.Open(Backend.Vulkan, new DeviceOptions { WithoutFeatures = DeviceFeatures.DoublePrecision | DeviceFeatures.LongIntegers });
        using var inputs = device.Upload(new[] { 0u, 16777217u, uint.MaxValue });
        using var results = device.Allocate<float>(3);
        device.For(3, i => results[i] = inputs[i]);
        Assert.Equal([0f, 16777216f, 4294967296f], results.ToArray());

        var refusal = Assert.Throws<ShaderCompilationException>(() => device.For(3, i => results[i] = (float)(inputs[i] * 0.1)));
        Assert.Contains(nameof(DeviceFeatures.DoublePrecision), refusal.Message, StringComparison.Ordinal);
    }

    [Theory, MemberData(nameof(Backends))]
    public void A_long_loop_runs_to_its_end_or_names_the_drivers_cap(Backend backend)
    {
        using var device = TestDevices.Open(backend);
        using var ones = device.Allocate<int>(100_000);
        using var total = device.Allocate<int>(1);
        ones.Fill(1);
        int Sum()
        {
            device.For(1, _ =>
            {
                int sum = 0;
                for (int k = 0; k < ones.Length; k++)
                    sum += ones[k];
                total[0] = sum;
            });
            return total.ToArray()[0];
        }

        if (device.Target.LoopIterationCap == 0)
            Assert.Equal(100_000, Sum());
        else
            Assert.Matches("65,?535", Assert.Throws<ShaderException>(() => Sum()).Message);
    }

    private readonly record struct Particle(Vector3 Position, int Age, int Kind);

    private record struct Flagged(int First, int Second, bool IsSet);
}
