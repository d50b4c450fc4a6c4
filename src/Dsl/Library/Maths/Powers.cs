using System.Numerics;
using KernelDsl.Embedding;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>Powers and roots.</summary>
[ShaderSubstitutes(typeof(float), typeof(double))]
[ShaderSubstitutes(typeof(MathF), typeof(Math), Over = [typeof(float), typeof(double)])]
internal sealed class Powers<T> : Real<T>
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    public static T Sqrt(T x) => Native.Sqrt(x);

    public static T ReciprocalEstimate(T x) => Of(1) / x;

    public static T ReciprocalSqrtEstimate(T x) => IsRough ? ApproximateInverseSqrt(x) : Of(1) / Native.Sqrt(x);

    public static T Pow(T x, T y)
    {
        if (y == Of(2))
            return x * x;

        T size = Abs(x), result;
        if (IsRough)
        {
            result = ApproximateExp2(y * ApproximateLog2(size));
        }
        else
        {
            var (log, logTail) = Logarithms<T>.WideLog(size);
            var (head, tail) = WideProduct(y, Logarithms<T>.OrSpecial(log, size), logTail);
            result = Exponentials<T>.WideExp(head, tail);
        }

        result = (y == Of(0)) | (size == Of(1)) ? Of(1) : result;
        if (TopWord(x) < 0)
        {
            bool isWhole = Floor(y) == y;
            result = isWhole & (Floor(y * Of(0.5)) != y * Of(0.5)) ? -result : result;
            result = !isWhole & (size > Of(0)) & (size < Infinite) ? Undefined : result;
        }

        return result;
    }

    public static T RootN(T x, int n)
    {
        T size = Abs(x), degree = Of(n);
        var (log, logTail) = Logarithms<T>.WideLog(size);
        T head = Logarithms<T>.OrSpecial(log, size) / degree;
        T root = Exponentials<T>.WideExp(head, (Residual(log, head, degree) + logTail) / degree);
        return (n & 1) != 0 ? TimesSignOf(root, x) : (n == 0) | (x < Of(0)) ? Undefined : root;
    }

    public static T Cbrt(T x)
    {
        // The exponent is 3 third + left, where left is -1, 0 or 1.
        T size = Abs(x);
        var (significand, exponent) = Decompose(size, Constants<T>.RootOfHalf);
        int third = (exponent * 21845 + 32768) >> 16, left = exponent - 3 * third;
        T cube = significand * PowerOfTwo(left);
        T root = Polynomials<T>.RoughCbrt(significand - Of(1)) * (left == 0 ? Of(1) : left > 0 ? Of(1.2599210498948732) : Of(0.7937005259840998));

        // Each of Newton's steps doubles the 16 bits. The last has an exact residual, so a perfect cube gives its root.
        if (!IsSingle)
            root += (cube / (root * root) - root) * Of(1.0 / 3);
        var (square, squareTail) = ExactProduct(root, root);
        root += MultiplyAdd(-squareTail, root, Residual(cube, square, root)) / (Of(3) * square);
        return (size > Of(0)) & (size < Infinite) ? TimesSignOf(root * PowerOfTwo(third), x) : x;
    }

    public static T Hypot(T x, T y)
    {
        // Scaling keeps the greater square normal. A NaN spoils the sum whatever the scale.
        T a = Abs(x), b = Abs(y), greater = a > b ? a : b;
        int safe = IsSingle ? 40 : 400, down = IsSingle ? -80 : -600, up = IsSingle ? 100 : 700;
        int exponent = greater > PowerOfTwo(safe) ? down : greater < PowerOfTwo(-safe) ? up : 0;
        T first = a * PowerOfTwo(exponent), second = b * PowerOfTwo(exponent);
        T result = FineRoot(MultiplyAdd(first, first, second * second)) * PowerOfTwo(-exponent);
        return (a == Infinite) | (b == Infinite) ? Infinite : result;
    }
}
