using System.Numerics;
using KernelDsl.Embedding;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>Inverse sine, cosine and tangent. Each finds whole eighths of a turn and a small angle, then adds them in the unit wanted.</summary>
[ShaderSubstitutes(typeof(float), typeof(double))]
[ShaderSubstitutes(typeof(MathF), typeof(Math), Over = [typeof(float), typeof(double)])]
internal sealed class InverseTrigonometry<T> : Real<T>
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    public static T Asin(T x) => TimesSignOf(InRadians(OfSine(Abs(x))), x);

    public static T AsinPi(T x) => TimesSignOf(InHalfTurns(OfSine(Abs(x))), x);

    public static T Acos(T x) => InRadians(OfCosine(x));

    public static T AcosPi(T x) => InHalfTurns(OfCosine(x));

    public static T Atan(T x) => TimesSignOf(InRadians(OfTangent(Abs(x))), x);

    public static T AtanPi(T x) => TimesSignOf(InHalfTurns(OfTangent(Abs(x))), x);

    public static T Atan2(T y, T x) => TimesSignOf(InRadians(OfPoint(Abs(y), x)), y);

    public static T Atan2Pi(T y, T x) => TimesSignOf(InHalfTurns(OfPoint(Abs(y), x)), y);

    private static T InRadians((T Eighths, T Head, T Tail) angle)
    {
        // This π/4 is short enough for its multiples to be exact.
        var (sum, error) = OrderedSum(angle.Eighths * Of(0.785398006f, 0.7853981633974483), angle.Head);
        return sum + (error + MultiplyAdd(angle.Eighths, Of(1.56958237e-07f, 3.061616997868383e-17), angle.Tail));
    }

    private static T InHalfTurns((T Eighths, T Head, T Tail) angle)
    {
        var (head, tail) = WideProduct(angle.Head, Constants<T>.InversePi, Constants<T>.InversePiTail);
        var (sum, error) = OrderedSum(angle.Eighths * Of(0.25), head);
        return sum + (error + MultiplyAdd(angle.Tail, Constants<T>.InversePi, tail));
    }

    private static (T Eighths, T Head, T Tail) Subtract(int eighths, (T Eighths, T Head, T Tail) angle) =>
        (Of(eighths) - angle.Eighths, -angle.Head, -angle.Tail);

    // Above 1/2, asin x = π/2 - 2 asin √((1 - x) / 2).
    private static (T Eighths, T Head, T Tail) OfSine(T x)
    {
        bool isSteep = x > Of(0.5);
        T z = isSteep ? MultiplyAdd(x, Of(-0.5), Of(0.5)) : x * x;
        T root = FineRoot(z), head = isSteep ? Of(-2) * root : x;
        return (isSteep ? Of(2) : Of(0), x > Of(1) ? Undefined : head, head * z * Polynomials<T>.AsinTail(z));
    }

    private static (T Eighths, T Head, T Tail) OfCosine(T x)
    {
        var (eighths, head, tail) = OfSine(Abs(x));
        return x < Of(0) ? (Of(2) + eighths, head, tail) : Subtract(2, (eighths, head, tail));
    }

    // Past 1e30 the angle is π/2 anyway, and a GPU may not divide by the largest numbers.
    private static (T Eighths, T Head, T Tail) OfTangent(T x) => InQuadrant(x > Of(1e30) ? Of(1e30) : x, Of(1));

    private static (T Eighths, T Head, T Tail) OfPoint(T y, T x)
    {
        T rise = y, run = Abs(x), sum = rise + run;
        if (!((sum > Of(1e-18)) & (sum < Of(1e30f, 1e300))))
        {
            T scale = sum > Of(1) ? Of(1.0 / 256) : PowerOfTwo(64);
            bool hasInfinity = (rise == Infinite) | (run == Infinite);
            T finiteScale = hasInfinity ? Of(0) : scale;
            rise = rise == Infinite ? Of(1) : rise * finiteScale;
            run = (run == Infinite) | (sum == Of(0)) ? Of(1) : run * finiteScale;
        }

        var angle = InQuadrant(rise, run);
        return TopWord(x) < 0 ? Subtract(4, angle) : angle;
    }

    // Near the diagonal, atan(a / b) = π/4 + atan((a - b) / (a + b)).
    private static (T Eighths, T Head, T Tail) InQuadrant(T rise, T run)
    {
        bool isSteep = rise > run;
        T lesser = isSteep ? run : rise, greater = isSteep ? rise : run;
        bool isDiagonal = lesser + lesser > greater;
        T t = FineQuotient(isDiagonal ? lesser - greater : lesser, isDiagonal ? lesser + greater : greater), z = t * t;
        var angle = (isDiagonal ? Of(1) : Of(0), t, t * z * Polynomials<T>.AtanTail(z));
        return isSteep ? Subtract(2, angle) : angle;
    }
}
