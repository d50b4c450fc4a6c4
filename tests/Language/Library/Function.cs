namespace KernelDsl.Tests.Library;

/// <summary>The functions whose results are rounded, and so are measured in ulps.</summary>
internal enum Function
{
    Sqrt, Cbrt, RootN, Hypot, Pow, Exp, Exp2, Exp10, ExpM1, Exp2M1, Exp10M1, Log, Log2, Log10, LogToBase, LogP1, Log2P1, Log10P1,
    Sin, Cos, SinCos, Tan, SinPi, CosPi, SinCosPi, TanPi, Asin, Acos, Atan, Atan2, AsinPi, AcosPi, AtanPi, Atan2Pi, Sinh, Cosh,
    Tanh, Asinh, Acosh, Atanh,
}
