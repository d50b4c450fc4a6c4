using System.Numerics;

namespace KernelDsl.Tests;

/// <summary>Single outputs of the forward transform, summed directly with about 30 digits, to judge double precision by.</summary>
internal static class PreciseReference
{
    public static Complex Output(Complex[] line, int k)
    {
        var (cos, sin) = CosSin(new Wide(-2 * Math.PI, -2.4492935982947064e-16) * new Wide(k > line.Length / 2 ? k - line.Length : k) / line.Length);
        Wide real = default, imaginary = default;
        for (int j = line.Length - 1; j >= 0; j--)
            (real, imaginary) = (real * cos + -(imaginary * sin) + new Wide(line[j].Real), real * sin + imaginary * cos + new Wide(line[j].Imaginary));
        return new(real.High, imaginary.High);
    }

    private static (Wide Cos, Wide Sin) CosSin(Wide angle)
    {
        Wide cos = default, sin = default, term = new(1);
        for (int power = 0; power < 60; power += 2)
        {
            cos += term;
            term = term * angle / (power + 1);
            sin += term;
            term = -term * angle / (power + 2);
        }

        return (cos, sin);
    }

    /// <summary>An unevaluated sum of two doubles.</summary>
    private readonly record struct Wide(double High, double Low = 0)
    {
        public static Wide operator -(Wide value) => new(-value.High, -value.Low);

        public static Wide operator +(Wide left, Wide right)
        {
            double sum = left.High + right.High, fromRight = sum - left.High;
            return Normalized(sum, left.High - (sum - fromRight) + (right.High - fromRight) + left.Low + right.Low);
        }

        public static Wide operator *(Wide left, Wide right)
        {
            double product = left.High * right.High;
            return Normalized(product, Math.FusedMultiplyAdd(left.High, right.High, -product) + left.High * right.Low + left.Low * right.High);
        }

        public static Wide operator /(Wide left, double right)
        {
            double quotient = left.High / right;
            return Normalized(quotient, (left + -(new Wide(quotient) * new Wide(right))).High / right);
        }

        private static Wide Normalized(double high, double low) => new(high + low, low - (high + low - high));
    }
}
