using System.Globalization;
using System.Numerics;

namespace KernelDsl.Tests.Library;

public class ComplexTests
{
    [Theory, MemberData(nameof(TestDevices.All), MemberType = typeof(TestDevices))]
    public void Complex_arithmetic_gives_the_bits_that_dotnet_gives(Backend backend)
    {
        double[] parts = [0, -1.3, 0.7, double.PositiveInfinity, double.NaN];
        Complex[] values = [.. parts.SelectMany(re => parts.Select(im => new Complex(re, im)))];
        Batch.MatchesDotNet(
            TestDevices.Get(backend), values.SelectMany(a => values.Select(b => (a, b))).Where((_, i) => backend != Backend.Cuda || i % 7 == 0),
            Shader.Function((int which, (Complex A, Complex B) v) => Exact(which, v.A, v.B)), (_, expected, actual) => expected.Equals(actual));
    }

    [Theory, MemberData(nameof(Batch.ForLargeKernels), MemberType = typeof(Batch))]
    public void Complex_functions_match_dotnet_to_rounding_on_the_branch_cuts_too(Backend backend) => Batch.MatchesDotNet(
        TestDevices.Get(backend), Operands(backend), Shader.Function((int which, (Complex A, Complex B) v) => Wide(which, v.A, v.B)),
        (_, expected, actual) => IsClose(expected, actual, 1e-14));

    [Theory, MemberData(nameof(Batch.ForLargeKernels), MemberType = typeof(Batch))]
    public void ComplexF_matches_Complex_to_the_precision_of_floats(Backend backend)
    {
        var trials = (from pair in Operands(backend) from which in Enumerable.Range(0, 21) select (which, pair.A, pair.B)).ToArray();
        var results = Batch.Run(
            TestDevices.Get(backend), [.. trials.Select(trial => trial.which)], [.. trials.Select(trial => ((ComplexF)trial.A, (ComplexF)trial.B))],
            Shader.Function((int which, (ComplexF A, ComplexF B) v) => Narrow(which, v.A, v.B)));
        Batch.AssertNone(trials.Zip(results)
            .Where(pair => !IsClose(Wide(pair.First.which, pair.First.A, pair.First.B), pair.Second, 2e-6))
            .Select(pair => $"{pair}"));
    }

    [Theory, MemberData(nameof(TestDevices.All), MemberType = typeof(TestDevices))]
    public void ComplexH_rounds_each_part(Backend backend)
    {
        var results = Batch.Run(
            TestDevices.Get(backend), [0], [new ComplexH((Half)1.5f, (Half)(-40000))],
            Shader.Function((int _, ComplexH z) => (ComplexH)((ComplexF)z * 2.001f)));
        Assert.Equal(new ComplexH((Half)3.002f, Half.NegativeInfinity), results[0]);
    }

    [Fact]
    public void ComplexF_formats_parses_and_converts_like_Complex()
    {
        var value = new ComplexF(1.5f, -0.1f);
        var french = new NumberFormatInfo { NumberDecimalSeparator = ",", NumberGroupSeparator = " " };
        Assert.Equal("<1.5; -0.1>", $"{value}");
        Assert.Equal("<1,50; -0,10>", value.ToString("F2", french));
        Assert.Equal(value, ComplexF.Parse("<1,5; -0,1>", french));
        Assert.False(ComplexF.TryParse("1.5 - 0.1i", french, out _));
        Assert.Equal((Complex)value, Complex.CreateChecked(value));
        Assert.Equal(value, ComplexF.CreateChecked((Complex)value));
        Assert.Equal(3, int.CreateChecked(ComplexF.CreateChecked(3L)));
    }

    // The parts are floats, so that both precisions see the same numbers.
    private static IEnumerable<(Complex A, Complex B)> Operands(Backend backend)
    {
        var random = new Random(9);
        Complex[] edges = [new(2, 0), new(-2, 0), new(0, 2), new(0, -2), new(0.5, 0), new(-1, 0), new(1f / 4096, -1f / 8192), new(1, 30)];
        return edges.Concat(Enumerable.Range(0, Batch.Count(backend, 40)).Select(_ => Draw())).Select(a => (a, Draw()));

        Complex Draw() => new ComplexF(4 * random.NextSingle() - 2, 4 * random.NextSingle() - 2);
    }

    private static bool IsClose(Complex expected, Complex actual, double tolerance) =>
        (expected - actual).Magnitude <= tolerance * (1 + expected.Magnitude);

    private static T Horner<T>(T a, T b) where T : INumberBase<T> => (a * T.CreateChecked(3) + T.One) * b + T.Abs(a) - T.Zero;

    private static Complex Exact(int which, Complex a, Complex b) => which switch
    {
        0 => a + b,
        1 => a - b,
        2 => a * b,
        3 => -a,
        4 => a * b.Real,
        5 => b.Real - a,
        6 => Complex.Conjugate(a) + Complex.ImaginaryOne,
        7 => new(a == b ? 1 : 0, a.Equals(b) ? 1 : 0),
        8 => new(Complex.IsNaN(a) ? 1 : 0, Complex.IsInfinity(a) ? 1 : 0),
        9 => new(Complex.IsNormal(a) ? 1 : 0, Complex.IsInteger(a) ? 1 : 0),
    };

    private static Complex Wide(int which, Complex a, Complex b) => which switch
    {
        0 => Complex.Sqrt(a),
        1 => Complex.Exp(a),
        2 => Complex.Log(a),
        3 => Complex.Log10(a),
        4 => Complex.Sin(a),
        5 => Complex.Cos(a),
        6 => Complex.Tan(a),
        7 => Complex.Sinh(a),
        8 => Complex.Cosh(a),
        9 => Complex.Tanh(a),
        10 => Complex.Asin(a),
        11 => Complex.Acos(a),
        12 => Complex.Atan(a),
        13 => Complex.Reciprocal(a),
        14 => Complex.Conjugate(a),
        15 => Complex.Pow(a, b),
        16 => Complex.FromPolarCoordinates(b.Magnitude, a.Phase),
        17 => a * b - a / b,
        18 => b.Real / a + (b.Imaginary - a) * b.Real,
        19 => Complex.MaxMagnitude(a, b) - 2 * Complex.MinMagnitude(a, b),
        20 => Horner(a, b),
    };

    private static ComplexF Narrow(int which, ComplexF a, ComplexF b) => which switch
    {
        0 => ComplexF.Sqrt(a),
        1 => ComplexF.Exp(a),
        2 => ComplexF.Log(a),
        3 => ComplexF.Log10(a),
        4 => ComplexF.Sin(a),
        5 => ComplexF.Cos(a),
        6 => ComplexF.Tan(a),
        7 => ComplexF.Sinh(a),
        8 => ComplexF.Cosh(a),
        9 => ComplexF.Tanh(a),
        10 => ComplexF.Asin(a),
        11 => ComplexF.Acos(a),
        12 => ComplexF.Atan(a),
        13 => ComplexF.Reciprocal(a),
        14 => ComplexF.Conjugate(a),
        15 => ComplexF.Pow(a, b),
        16 => ComplexF.FromPolarCoordinates(b.Magnitude, a.Phase),
        17 => a * b - a / b,
        18 => b.Real / a + (b.Imaginary - a) * b.Real,
        19 => ComplexF.MaxMagnitude(a, b) - 2 * ComplexF.MinMagnitude(a, b),
        20 => Horner(a, b),
    };
}
