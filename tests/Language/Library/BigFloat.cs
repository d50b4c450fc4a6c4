using System.Numerics;

namespace KernelDsl.Tests.Library;

/// <summary>Mantissa × 2^Exponent, cut to 128 bits after each operation. Its functions are plain series, and share nothing with the library's.</summary>
internal readonly record struct BigFloat(BigInteger Mantissa, int Exponent)
{
    private const int Bits = 128;

    // Enough of π to reduce the largest double.
    private const int PiBits = 1300;

    private static readonly BigInteger LongPi = 16 * ArcCotangent(5) - 4 * ArcCotangent(239);

    public static BigFloat Pi { get; } = Cut(LongPi, -PiBits);

    public static BigFloat Ln2 { get; } = 2 * OddSeries((BigFloat)1 / 3, alternates: false);

    public static BigFloat Ln10 { get; } = Log(10);

    public int Sign => Mantissa.Sign;

    /// <summary>The n for which the size is from 2^n up to 2^(n+1).</summary>
    public int Magnitude => Sign == 0 ? -100_000 : (int)BigInteger.Abs(Mantissa).GetBitLength() - 1 + Exponent;

    public static implicit operator BigFloat(double value) =>
        value == 0 ? default : new(new BigInteger(Math.ScaleB(value, 52 - Math.ILogB(value))), Math.ILogB(value) - 52);

    public static explicit operator double(BigFloat value) => Math.ScaleB((double)value.Mantissa, value.Exponent);

    public static BigFloat operator -(BigFloat a) => new(-a.Mantissa, a.Exponent);

    public static BigFloat operator +(BigFloat a, BigFloat b)
    {
        if (Math.Abs(a.Magnitude - b.Magnitude) > Bits + 2)
            return a.Magnitude > b.Magnitude ? a : b;
        int exponent = Math.Min(a.Exponent, b.Exponent);
        return Cut((a.Mantissa << (a.Exponent - exponent)) + (b.Mantissa << (b.Exponent - exponent)), exponent);
    }

    public static BigFloat operator -(BigFloat a, BigFloat b) => a + -b;

    public static BigFloat operator *(BigFloat a, BigFloat b) => Cut(a.Mantissa * b.Mantissa, a.Exponent + b.Exponent);

    public static BigFloat operator /(BigFloat a, BigFloat b) => Cut((a.Mantissa << (2 * Bits)) / b.Mantissa, a.Exponent - b.Exponent - 2 * Bits);

    public static BigFloat Sqrt(BigFloat x)
    {
        int half = x.Magnitude / 2;
        var root = ((BigFloat)Math.Sqrt((double)x.Scale(-2 * half))).Scale(half);
        for (int i = 0; i < 2 && x.Sign != 0; i++)
            root = (root + x / root).Scale(-1);
        return root;
    }

    public static BigFloat Exp(BigFloat x)
    {
        int n = (int)Math.Round((double)x / Math.Log(2));
        return (1 + Series(x - n * Ln2, 1, 1, alternates: false)).Scale(n);
    }

    public static BigFloat ExpM1(BigFloat x) => x.Magnitude < -1 ? Series(x, 1, 1, alternates: false) : Exp(x) - 1;

    public static BigFloat Log(BigFloat x)
    {
        int n = (x * Math.Sqrt(2)).Magnitude;
        return n * Ln2 + 2 * OddSeries((x.Scale(-n) - 1) / (x.Scale(-n) + 1), alternates: false);
    }

    public static BigFloat LogP1(BigFloat x) => x.Magnitude < -2 ? 2 * OddSeries(x / (x + 2), alternates: false) : Log(1 + x);

    /// <summary>The sine of an angle and some quarter turns.</summary>
    public static BigFloat Sin(BigFloat x, int quarters = 0)
    {
        if (x.Magnitude < -1)
            return SinOfReduced(x, quarters);
        BigInteger angle = x.Mantissa << (x.Exponent + PiBits + 1), turns = (BigInteger.Abs(angle) + LongPi / 2) / LongPi * x.Sign;
        return SinOfReduced(Cut(angle - turns * LongPi, -PiBits - 1), (int)(turns & 3) + quarters);
    }

    public static BigFloat SinPi(double x, int quarters = 0)
    {
        double within = x % 2, turns = Math.Round(2 * within);
        return SinOfReduced((within - turns / 2) * Pi, (int)turns + quarters);
    }

    public static BigFloat Atan2(BigFloat y, BigFloat x)
    {
        if (x.Sign < 0)
            return (y.Sign < 0 ? -Pi : Pi) - Atan2(y, -x);

        // Adding the radius to x halves the angle.
        for (int i = 0; i < 3; i++)
            x += Sqrt(x * x + y * y);
        return 8 * OddSeries(y / x, alternates: true);
    }

    public BigFloat Scale(int power) => new(Mantissa, Exponent + power);

    private static BigFloat Cut(BigInteger mantissa, int exponent)
    {
        int excess = Math.Max((int)mantissa.GetBitLength() - Bits, 0);
        return new(mantissa >> excess, exponent + excess);
    }

    private static BigFloat SinOfReduced(BigFloat x, int quarters)
    {
        var value = Series(x, 1 - (quarters & 1), 2, alternates: true);
        return (quarters & 2) == 0 ? value : -value;
    }

    // The sum of x^k / k! over k = first, first + step and so on.
    private static BigFloat Series(BigFloat x, int first, int step, bool alternates)
    {
        BigFloat term = first == 0 ? 1 : x, sum = term, ratio = (alternates ? -x : x) * (step == 2 ? x : 1);
        for (int k = first + step; term.Sign != 0 && term.Magnitude > sum.Magnitude - Bits; k += step)
            sum += term = term * ratio / (step == 2 ? k * (k - 1) : k);
        return sum;
    }

    // atan or atanh.
    private static BigFloat OddSeries(BigFloat x, bool alternates)
    {
        BigFloat power = x, sum = x, ratio = alternates ? -x * x : x * x;
        for (int k = 3; power.Sign != 0 && power.Magnitude > sum.Magnitude - Bits; k += 2)
            sum += (power *= ratio) / k;
        return sum;
    }

    private static BigInteger ArcCotangent(int n)
    {
        BigInteger sum = 0, power = (BigInteger.One << PiBits) / n;
        for (int k = 1; !power.IsZero; k += 2, power /= -n * n)
            sum += power / k;
        return sum;
    }
}
