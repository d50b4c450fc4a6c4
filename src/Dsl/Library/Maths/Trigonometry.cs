using System.Numerics;
using KernelDsl.Embedding;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>Sine, cosine and tangent. Each works on the size of its argument, as whole quarter turns and an angle within π/4.</summary>
[ShaderSubstitutes(typeof(float), typeof(double))]
[ShaderSubstitutes(typeof(MathF), typeof(Math), Over = [typeof(float), typeof(double)])]
internal sealed class Trigonometry<T> : Real<T>
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    public static T Sin(T x) => IsRough ? ApproximateSin(x) : TimesSignOf(Sine(FromRadians(Abs(x)), 0), x);

    public static T Cos(T x) => IsRough ? ApproximateCos(x) : Sine(FromRadians(Abs(x)), 1);

    public static (T Sin, T Cos) SinCos(T x)
    {
        if (IsRough)
            return (ApproximateSin(x), ApproximateCos(x));
        var (sin, cos) = SineAndCosine(FromRadians(Abs(x)));
        return (TimesSignOf(sin, x), cos);
    }

    public static T Tan(T x) => IsRough ? ApproximateSin(x) / ApproximateCos(x) : TimesSignOf(Tangent(FromRadians(Abs(x))), x);

    public static T SinPi(T x) => TimesSignOf(PositiveIfZero(Sine(FromHalfTurns(Abs(x)), 0)), x);

    public static T CosPi(T x) => PositiveIfZero(Sine(FromHalfTurns(Abs(x)), 1));

    public static (T SinPi, T CosPi) SinCosPi(T x)
    {
        var (sin, cos) = SineAndCosine(FromHalfTurns(Abs(x)));
        return (TimesSignOf(PositiveIfZero(sin), x), PositiveIfZero(cos));
    }

    public static T TanPi(T x)
    {
        // Zeros and poles have the sign of SinPi / CosPi.
        var angle = FromHalfTurns(Abs(x));
        T onAxis = FlipSign((angle.Quarters & 1) == 0 ? Of(0) : Infinite, angle.Quarters << 30);
        return TimesSignOf(angle.Head == Of(0) ? onAxis : Tangent(angle), x);
    }

    public static T DegreesToRadians(T degrees) => degrees * Constants<T>.Pi / Of(180);

    public static T RadiansToDegrees(T radians) => radians * Of(180) / Constants<T>.Pi;

    private static T PositiveIfZero(T x) => x == Of(0) ? Of(0) : x;

    // π/2 is taken away in pieces. Without fusing there are more, short enough for their multiples to be exact.
    private static (int Quarters, T Head, T Tail) FromRadians(T x)
    {
        T n = RoundEven(x * Of(2 / Math.PI));
        T exact, small, smallest;
        if (FusesMultiplyAdd)
        {
            exact = MultiplyAdd(n, Of(-Math.PI / 2), x);
            (small, smallest) = WideProduct(n, Of(4.37113883e-08f, -6.123233995736766e-17), Of(1.71512451e-15f, 1.4973849048591698e-33));
        }
        else
        {
            exact = MultiplyAdd(n, Of(4.45358455e-06f, -6.077100506303966e-11), MultiplyAdd(n, Of(-1.57080078f, -1.5707963267341256), x));
            (small, smallest) = (n * Of(8.70613803e-10f, -2.0222662487111665e-21), n * Of(-6.22337197e-14f, -8.4784276603689e-32));
        }

        var (head, tail) = OrderedSum(exact, small);
        var angle = (ToInteger(n), head, tail + smallest);
        if (x > (FusesMultiplyAdd ? Of(65536f, 1e9) : Of(6400f, 1e6)))
            angle = HugeAngles<T>.Reduce(x);
        return angle;
    }

    private static (int Quarters, T Head, T Tail) FromHalfTurns(T x)
    {
        T withinTurn = MultiplyAdd(Floor(x * Of(0.5)), Of(-2), x);
        T n = RoundEven(withinTurn + withinTurn);
        var (head, tail) = WideProduct(MultiplyAdd(n, Of(-0.5), withinTurn), Constants<T>.Pi, Constants<T>.PiTail);
        return (ToInteger(n), head, tail);
    }

    // The sine of the head and tail less the head, and their cosine less 1.
    private static (T Sin, T Cos) Tails(T head, T tail)
    {
        T z = head * head;
        return (MultiplyAdd(head * z, Polynomials<T>.SinTail(z), tail), MultiplyAdd(z, Polynomials<T>.CosTail(z), -(head * tail)));
    }

    private static T Sine((int Quarters, T Head, T Tail) angle, int quartersAhead)
    {
        int quarters = angle.Quarters + quartersAhead;
        var tails = Tails(angle.Head, angle.Tail);
        return FlipSign((quarters & 1) == 0 ? angle.Head + tails.Sin : Of(1) + tails.Cos, quarters << 30);
    }

    private static (T Sin, T Cos) SineAndCosine((int Quarters, T Head, T Tail) angle)
    {
        var tails = Tails(angle.Head, angle.Tail);
        T sin = angle.Head + tails.Sin, cos = Of(1) + tails.Cos;
        bool isEven = (angle.Quarters & 1) == 0;
        return (FlipSign(isEven ? sin : cos, angle.Quarters << 30), FlipSign(isEven ? cos : sin, (angle.Quarters + 1) << 30));
    }

    private static T Tangent((int Quarters, T Head, T Tail) angle)
    {
        var tails = Tails(angle.Head, angle.Tail);
        var sin = OrderedSum(angle.Head, tails.Sin);
        var cos = OrderedSum(Of(1), tails.Cos);
        bool isEven = (angle.Quarters & 1) == 0;
        var (above, aboveTail) = isEven ? sin : cos;
        var (below, belowTail) = isEven ? cos : sin;
        T inverse = Of(1) / below, quotient = above * inverse;
        T result = MultiplyAdd(MultiplyAdd(-quotient, belowTail, Residual(above, quotient, below) + aboveTail), inverse, quotient);
        return isEven ? (Abs(above) < Of(1e-20) ? above : result) : -result;
    }
}
