using System.Numerics;
using KernelDsl.Embedding;
using Maths = KernelDsl.Library.ComplexMaths<double>;

namespace KernelDsl.Library;

[ShaderSubstitutes(typeof(Complex))]
internal static class ComplexSubstitutes
{
    [StandsFor(".ctor")]
    public static Complex Create(double real, double imaginary) => Whole((real, imaginary));

    [StandsFor("get_Real")]
    public static double Real(Complex self) => Parts(self).Re;

    [StandsFor("get_Imaginary")]
    public static double Imaginary(Complex self) => Parts(self).Im;

    [StandsFor("get_Magnitude"), StandsFor("Abs")]
    public static double Abs(Complex self) => double.Hypot(self.Real, self.Imaginary);

    [StandsFor("Abs", Through = typeof(INumberBase<>))]
    public static Complex GenericAbs(Complex self) => new(Abs(self), 0);

    [StandsFor("get_Phase")]
    public static double Phase(Complex self) => Math.Atan2(self.Imaginary, self.Real);

    [StandsFor("get_Zero"), StandsFor("get_AdditiveIdentity")]
    public static Complex Zero() => default;

    [StandsFor("get_One"), StandsFor("get_MultiplicativeIdentity")]
    public static Complex One() => new(1, 0);

    [StandsFor("get_NegativeOne")]
    public static Complex NegativeOne() => new(-1, 0);

    [StandsFor("CreateChecked"), StandsFor("CreateSaturating"), StandsFor("CreateTruncating")]
    public static Complex From<TOther>(TOther value) where TOther : INumberBase<TOther> => Native.Cast<TOther, Complex>(value);

    public static Complex FromPolarCoordinates(double magnitude, double phase) => Whole(Maths.Polar(magnitude, phase));

    [StandsFor("op_UnaryPlus")]
    public static Complex Plus(Complex z) => z;

    [StandsFor("op_UnaryNegation"), StandsFor("Negate")]
    public static Complex Negate(Complex z) => new(-z.Real, -z.Imaginary);

    public static Complex Conjugate(Complex z) => new(z.Real, -z.Imaginary);

    [StandsFor("op_Increment")]
    public static Complex Increment(Complex z) => z + One();

    [StandsFor("op_Decrement")]
    public static Complex Decrement(Complex z) => z - One();

    [StandsFor("op_Addition"), StandsFor("Add")]
    public static Complex Add(Complex a, Complex b) => new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    [StandsFor("op_Addition"), StandsFor("Add")]
    public static Complex Add(Complex a, double b) => new(a.Real + b, a.Imaginary);

    [StandsFor("op_Addition"), StandsFor("Add")]
    public static Complex Add(double a, Complex b) => new(a + b.Real, b.Imaginary);

    [StandsFor("op_Subtraction"), StandsFor("Subtract")]
    public static Complex Subtract(Complex a, Complex b) => new(a.Real - b.Real, a.Imaginary - b.Imaginary);

    [StandsFor("op_Subtraction"), StandsFor("Subtract")]
    public static Complex Subtract(Complex a, double b) => new(a.Real - b, a.Imaginary);

    [StandsFor("op_Subtraction"), StandsFor("Subtract")]
    public static Complex Subtract(double a, Complex b) => new(a - b.Real, -b.Imaginary);

    [StandsFor("op_Multiply"), StandsFor("Multiply")]
    public static Complex Multiply(Complex a, Complex b) => Whole(Maths.Multiply(Parts(a), Parts(b)));

    [StandsFor("op_Multiply"), StandsFor("Multiply")]
    public static Complex Multiply(Complex a, double b) => SpoiledBy(a, a.Real * b, a.Imaginary * b);

    [StandsFor("op_Multiply"), StandsFor("Multiply")]
    public static Complex Multiply(double a, Complex b) => Multiply(b, a);

    [StandsFor("op_Division"), StandsFor("Divide")]
    public static Complex Divide(Complex a, Complex b) => Whole(Maths.Divide(Parts(a), Parts(b)));

    [StandsFor("op_Division"), StandsFor("Divide")]
    public static Complex Divide(Complex a, double b) => b == 0 ? new(double.NaN, double.NaN) : SpoiledBy(a, a.Real / b, a.Imaginary / b);

    [StandsFor("op_Division"), StandsFor("Divide")]
    public static Complex Divide(double a, Complex b) => Whole(Maths.DivideReal(a, Parts(b)));

    [StandsFor("op_Equality")]
    public static bool Equal(Complex a, Complex b) => (a.Real == b.Real) & (a.Imaginary == b.Imaginary);

    [StandsFor("op_Inequality")]
    public static bool NotEqual(Complex a, Complex b) => !Equal(a, b);

    public static bool Equals(Complex a, Complex b) => a.Real.Equals(b.Real) & a.Imaginary.Equals(b.Imaginary);

    public static Complex Sqrt(Complex z) => Whole(Maths.Sqrt(Parts(z)));

    public static Complex Exp(Complex z) => Whole(Maths.Exp(Parts(z)));

    public static Complex Log(Complex z) => Whole(Maths.Log(Parts(z)));

    public static Complex Log10(Complex z) => Whole(Maths.Log10(Parts(z)));

    public static Complex Sin(Complex z) => Whole(Maths.Sin(Parts(z)));

    public static Complex Cos(Complex z) => Whole(Maths.Cos(Parts(z)));

    public static Complex Tan(Complex z) => Whole(Maths.Tan(Parts(z)));

    public static Complex Sinh(Complex z) => Whole(Maths.Sinh(Parts(z)));

    public static Complex Cosh(Complex z) => Whole(Maths.Cosh(Parts(z)));

    public static Complex Tanh(Complex z) => Whole(Maths.Tanh(Parts(z)));

    public static Complex Asin(Complex z) => Whole(Maths.Asin(Parts(z)));

    public static Complex Acos(Complex z) => Whole(Maths.Acos(Parts(z)));

    public static Complex Atan(Complex z) => Whole(Maths.Atan(Parts(z)));

    public static Complex Reciprocal(Complex z) => Whole(Maths.Reciprocal(Parts(z)));

    public static Complex Log(Complex z, double newBase) => Log(z) / Log(newBase);

    public static Complex Pow(Complex z, Complex power) => Whole(Maths.Pow(Parts(z), Parts(power)));

    public static Complex Pow(Complex z, double power) => Pow(z, new Complex(power, 0));

    public static Complex MinMagnitude(Complex a, Complex b) => Whole(Maths.ByMagnitude(Parts(a), Parts(b), greater: false));

    public static Complex MaxMagnitude(Complex a, Complex b) => Whole(Maths.ByMagnitude(Parts(a), Parts(b), greater: true));

    public static bool IsZero(Complex z) => Equal(z, default);

    public static bool IsFinite(Complex z) => double.IsFinite(z.Real) & double.IsFinite(z.Imaginary);

    public static bool IsInfinity(Complex z) => double.IsInfinity(z.Real) | double.IsInfinity(z.Imaginary);

    public static bool IsNaN(Complex z) => !IsInfinity(z) & !IsFinite(z);

    public static bool IsComplexNumber(Complex z) => (z.Real != 0) & (z.Imaginary != 0);

    public static bool IsImaginaryNumber(Complex z) => (z.Real == 0) & !double.IsNaN(z.Imaginary);

    public static bool IsRealNumber(Complex z) => (z.Imaginary == 0) & double.IsRealNumber(z.Real);

    public static bool IsInteger(Complex z) => (z.Imaginary == 0) & double.IsInteger(z.Real);

    public static bool IsEvenInteger(Complex z) => (z.Imaginary == 0) & double.IsEvenInteger(z.Real);

    public static bool IsOddInteger(Complex z) => (z.Imaginary == 0) & double.IsOddInteger(z.Real);

    public static bool IsNegative(Complex z) => (z.Imaginary == 0) & double.IsNegative(z.Real);

    public static bool IsPositive(Complex z) => (z.Imaginary == 0) & double.IsPositive(z.Real);

    public static bool IsNegativeInfinity(Complex z) => (z.Imaginary == 0) & double.IsNegativeInfinity(z.Real);

    public static bool IsPositiveInfinity(Complex z) => (z.Imaginary == 0) & double.IsPositiveInfinity(z.Real);

    public static bool IsNormal(Complex z) => double.IsNormal(z.Real) & ((z.Imaginary == 0) | double.IsNormal(z.Imaginary));

    public static bool IsSubnormal(Complex z) => double.IsSubnormal(z.Real) | double.IsSubnormal(z.Imaginary);

    private static (double Re, double Im) Parts(Complex z) => Native.Bitcast<Complex, (double, double)>(z);

    private static Complex Whole((double, double) parts) => Native.Bitcast<(double, double), Complex>(parts);

    // When .NET scales by a real number, a part that is not finite makes the other NaN.
    private static Complex SpoiledBy(Complex source, double real, double imaginary) =>
        new(double.IsFinite(source.Imaginary) ? real : double.NaN, double.IsFinite(source.Real) ? imaginary : double.NaN);
}
