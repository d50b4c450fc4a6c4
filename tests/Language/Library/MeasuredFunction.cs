using System.Numerics;
using static KernelDsl.Tests.Library.BigFloat;

namespace KernelDsl.Tests.Library;

/// <summary>A function, where to try it, and its true value: in double for floats, and in 128 bits for doubles.</summary>
internal sealed record MeasuredFunction(
    Function Function, Func<Inputs, (double X, double Y)> Draw, Func<double, double, double> InDouble, Func<double, double, BigFloat> InBigFloat)
{
    public static IReadOnlyList<MeasuredFunction> All { get; } =
    [
        new(Function.Sqrt, Inputs.Positive, (x, _) => Math.Sqrt(x), (x, _) => Sqrt(x)),
        new(Function.Cbrt, Inputs.Any, (x, _) => Math.Cbrt(x), (x, _) => Root(x, 3)),
        new(Function.RootN, Inputs.Roots, (x, y) => Math.Pow(x, 1 / y), (x, y) => Root(x, y)),
        new(Function.Hypot, Inputs.Points, (x, y) => Math.Sqrt(x * x + y * y), (x, y) => Sqrt((BigFloat)x * x + (BigFloat)y * y)),
        new(Function.Pow, Inputs.Powers, (x, y) => Math.Pow(x, y), (x, y) => Exp(y * Log(x))),
        new(Function.Exp, Inputs.Exponents(Math.E), (x, _) => Math.Exp(x), (x, _) => Exp(x)),
        new(Function.Exp2, Inputs.Exponents(2), (x, _) => Math.Pow(2, x), (x, _) => Exp(x * Ln2)),
        new(Function.Exp10, Inputs.Exponents(10), (x, _) => Math.Pow(10, x), (x, _) => Exp(x * Ln10)),
        new(Function.ExpM1, Inputs.Exponents(Math.E), (x, _) => PlainExpM1(x), (x, _) => ExpM1(x)),
        new(Function.Exp2M1, Inputs.Exponents(2), (x, _) => PlainExpM1(x * Math.Log(2)), (x, _) => ExpM1(x * Ln2)),
        new(Function.Exp10M1, Inputs.Exponents(10), (x, _) => PlainExpM1(x * Math.Log(10)), (x, _) => ExpM1(x * Ln10)),
        new(Function.Log, Inputs.Positive, (x, _) => Math.Log(x), (x, _) => Log(x)),
        new(Function.Log2, Inputs.Positive, (x, _) => Math.Log2(x), (x, _) => Log(x) / Ln2),
        new(Function.Log10, Inputs.Positive, (x, _) => Math.Log10(x), (x, _) => Log(x) / Ln10),
        new(Function.LogToBase, Inputs.Positive, (x, y) => Math.Log(x, y), (x, y) => Log(x) / Log(y)),
        new(Function.LogP1, Inputs.AboveMinusOne, (x, _) => PlainLogP1(x), (x, _) => LogP1(x)),
        new(Function.Log2P1, Inputs.AboveMinusOne, (x, _) => PlainLogP1(x) / Math.Log(2), (x, _) => LogP1(x) / Ln2),
        new(Function.Log10P1, Inputs.AboveMinusOne, (x, _) => PlainLogP1(x) / Math.Log(10), (x, _) => LogP1(x) / Ln10),
        new(Function.Sin, Inputs.Angles, (x, _) => Math.Sin(x), (x, _) => Sin(x)),
        new(Function.Cos, Inputs.Angles, (x, _) => Math.Cos(x), (x, _) => Sin(x, 1)),
        new(Function.SinCos, Inputs.Angles, (x, y) => y > 0 ? Math.Sin(x) : Math.Cos(x), (x, y) => Sin(x, y > 0 ? 0 : 1)),
        new(Function.Tan, Inputs.Angles, (x, _) => Math.Tan(x), (x, _) => Sin(x) / Sin(x, 1)),
        new(Function.SinPi, Inputs.Any, (x, _) => double.SinPi(x), (x, _) => SinPi(x)),
        new(Function.CosPi, Inputs.Any, (x, _) => double.CosPi(x), (x, _) => SinPi(x, 1)),
        new(Function.SinCosPi, Inputs.Any, (x, y) => y > 0 ? double.SinPi(x) : double.CosPi(x), (x, y) => SinPi(x, y > 0 ? 0 : 1)),
        new(Function.TanPi, Inputs.Any, (x, _) => double.TanPi(x), (x, _) => SinPi(x) / SinPi(x, 1)),
        new(Function.Asin, Inputs.WithinOne, (x, _) => Math.Asin(x), (x, _) => Atan2(x, Complement(x))),
        new(Function.Acos, Inputs.WithinOne, (x, _) => Math.Acos(x), (x, _) => Atan2(Complement(x), x)),
        new(Function.Atan, Inputs.Any, (x, _) => Math.Atan(x), (x, _) => Atan2(x, 1)),
        new(Function.Atan2, Inputs.Points, (x, y) => Math.Atan2(x, y), (x, y) => Atan2(x, y)),
        new(Function.AsinPi, Inputs.WithinOne, (x, _) => Math.Asin(x) / Math.PI, (x, _) => Atan2(x, Complement(x)) / Pi),
        new(Function.AcosPi, Inputs.WithinOne, (x, _) => Math.Acos(x) / Math.PI, (x, _) => Atan2(Complement(x), x) / Pi),
        new(Function.AtanPi, Inputs.Any, (x, _) => Math.Atan(x) / Math.PI, (x, _) => Atan2(x, 1) / Pi),
        new(Function.Atan2Pi, Inputs.Points, (x, y) => Math.Atan2(x, y) / Math.PI, (x, y) => Atan2(x, y) / Pi),
        new(Function.Sinh, Inputs.Exponents(Math.E), (x, _) => Math.Sinh(x), (x, _) => (ExpM1(x) - ExpM1(-x)) / 2),
        new(Function.Cosh, Inputs.Exponents(Math.E), (x, _) => Math.Cosh(x), (x, _) => (Exp(x) + Exp(-x)) / 2),
        new(Function.Tanh, Inputs.Exponents(Math.E), (x, _) => Math.Tanh(x), (x, _) => ExpM1(2 * x) / (ExpM1(2 * x) + 2)),
        new(Function.Asinh, Inputs.Any, (x, _) => Math.Asinh(x),
            (x, _) => Math.Sign(x) * LogP1(Math.Abs(x) + Square(x) / (1 + Sqrt(1 + Square(x))))),
        new(Function.Acosh, Inputs.AboveOne, (x, _) => Math.Acosh(x), (x, _) => Log(x + Sqrt(Square(x) - 1))),
        new(Function.Atanh, Inputs.WithinOne, (x, _) => Math.Atanh(x), (x, _) => (LogP1(x) - LogP1(-x)) / 2),
    ];

    /// <summary>This is the shader. On the host it gives .NET's answer.</summary>
    public static T Evaluate<T>(Function function, T x, T y) where T : IFloatingPointIeee754<T> => function switch
    {
        Function.Sqrt => T.Sqrt(x),
        Function.Cbrt => T.Cbrt(x),
        Function.RootN => T.RootN(x, int.CreateTruncating(y)),
        Function.Hypot => T.Hypot(x, y),
        Function.Pow => T.Pow(x, y),
        Function.Exp => T.Exp(x),
        Function.Exp2 => T.Exp2(x),
        Function.Exp10 => T.Exp10(x),
        Function.ExpM1 => T.ExpM1(x),
        Function.Exp2M1 => T.Exp2M1(x),
        Function.Exp10M1 => T.Exp10M1(x),
        Function.Log => T.Log(x),
        Function.Log2 => T.Log2(x),
        Function.Log10 => T.Log10(x),
        Function.LogToBase => T.Log(x, y),
        Function.LogP1 => T.LogP1(x),
        Function.Log2P1 => T.Log2P1(x),
        Function.Log10P1 => T.Log10P1(x),
        Function.Sin => T.Sin(x),
        Function.Cos => T.Cos(x),
        Function.SinCos => y > T.Zero ? T.SinCos(x).Sin : T.SinCos(x).Cos,
        Function.Tan => T.Tan(x),
        Function.SinPi => T.SinPi(x),
        Function.CosPi => T.CosPi(x),
        Function.SinCosPi => y > T.Zero ? T.SinCosPi(x).SinPi : T.SinCosPi(x).CosPi,
        Function.TanPi => T.TanPi(x),
        Function.Asin => T.Asin(x),
        Function.Acos => T.Acos(x),
        Function.Atan => T.Atan(x),
        Function.Atan2 => T.Atan2(x, y),
        Function.AsinPi => T.AsinPi(x),
        Function.AcosPi => T.AcosPi(x),
        Function.AtanPi => T.AtanPi(x),
        Function.Atan2Pi => T.Atan2Pi(x, y),
        Function.Sinh => T.Sinh(x),
        Function.Cosh => T.Cosh(x),
        Function.Tanh => T.Tanh(x),
        Function.Asinh => T.Asinh(x),
        Function.Acosh => T.Acosh(x),
        Function.Atanh => T.Atanh(x),
    };

    private static double PlainExpM1(double x) => Math.Abs(x) < 1 ? 2 * Math.Sinh(x / 2) * Math.Exp(x / 2) : Math.Exp(x) - 1;

    private static double PlainLogP1(double x) => Math.Abs(x) < 0.5 ? 2 * Math.Atanh(x / (2 + x)) : Math.Log(1 + x);

    private static BigFloat Square(BigFloat x) => x * x;

    private static BigFloat Complement(BigFloat x) => Sqrt(1 - x * x);

    private static BigFloat Root(double x, double degree) => Math.Sign(x) * Exp(Log(Math.Abs(x)) / degree);
}
