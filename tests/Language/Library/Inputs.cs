namespace KernelDsl.Tests.Library;

/// <summary>Seeded arguments for one precision. Each domain mixes everyday sizes, the whole range of exponents, and its own hard places.</summary>
internal sealed class Inputs(bool isSingle, int seed)
{
    private readonly Random random = new(seed);

    private int MaxExponent => isSingle ? 127 : 1023;

    private int Precision => isSingle ? 24 : 53;

    public static (double, double) Any(Inputs from) => (from.Signed(from.Size()), from.Signed(1));

    public static (double, double) Positive(Inputs from) => (from.Size(), from.Size());

    public static (double, double) AboveOne(Inputs from) => (1 + from.Size(), 0);

    public static (double, double) AboveMinusOne(Inputs from) => (from.Chance(2) ? -from.Fraction() : from.Size(), 0);

    public static (double, double) WithinOne(Inputs from) => (from.Signed(from.Fraction()), 0);

    public static (double, double) Roots(Inputs from) => (from.Size(), from.Signed(Math.Floor(from.Spread(0, from.Chance(4) ? 23 : 4))));

    public static (double, double) Points(Inputs from)
    {
        double x = from.Size();
        return (from.Signed(x), from.Signed(from.Chance(4) ? from.Size() : x * from.Spread(-3, 3)));
    }

    /// <summary>The results cover the whole range, so bases near 1 get huge powers.</summary>
    public static (double, double) Powers(Inputs from)
    {
        double x = from.Rounded(from.Size());
        return (x, from.Exponent() / Math.Log2(x));
    }

    public static Func<Inputs, (double, double)> Exponents(double radix) => from => (from.Exponent() / Math.Log2(radix), 0);

    public static (double, double) Angles(Inputs from)
    {
        // These come closer to a multiple of π/2 than any other number of their type, below the switch of method and above it.
        double[] closest = from.Precision == 24 ? [252.898208618164, Math.ScaleB(16367173, 72)] : [45.553093477052, Math.ScaleB(6381956970095103, 797)];
        double angle = from.Chance(50) ? closest[from.random.Next(2)] * (1 << from.random.Next(10))
            : from.Chance(3) ? Math.Floor(from.Spread(0, from.Precision / 2 + 8)) * (Math.PI / 2)
            : from.Chance(3) ? from.Spread(0, from.Precision / 2 + 8)
            : from.Size();
        return (from.Signed(angle), from.Signed(1));
    }

    public double Rounded(double value) => isSingle ? (float)value : value;

    public bool Chance(int oneIn) => random.Next(oneIn) == 0;

    public double Signed(double size) => Chance(2) ? size : -size;

    /// <summary>From 2^least up to 2^greatest, evenly over the exponents.</summary>
    public double Spread(int least, int greatest) => Math.ScaleB(1 + random.NextDouble(), random.Next(least, greatest));

    public double Size() => random.Next(5) switch
    {
        0 => Spread(1 - MaxExponent - Precision / 2, MaxExponent + 1),
        1 => 1 + Signed(Spread(1 - Precision, -1)),
        2 => Spread(-Precision - 2, Precision + 2),
        _ => Spread(-3, 3),
    };

    private double Fraction() => random.Next(5) switch
    {
        0 => Spread(-MaxExponent, 0),
        1 => 1 - Spread(-Precision, -1),
        2 => Spread(-Precision, 0),
        _ => random.NextDouble(),
    };

    // A power of two, as far as results can be held.
    private double Exponent() => Chance(3) ? (random.NextDouble() * (2 * MaxExponent + Precision + 2)) - MaxExponent - Precision
        : Signed(Chance(3) ? Fraction() : Spread(-3, 5));
}
