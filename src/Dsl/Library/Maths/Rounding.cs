using System.Numerics;
using KernelDsl.Embedding;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>Rounding to whole numbers and to decimal places.</summary>
[ShaderSubstitutes(typeof(float), typeof(double))]
[ShaderSubstitutes(typeof(MathF), typeof(Math), Over = [typeof(float), typeof(double)])]
internal sealed class Rounding<T> : Real<T>
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    public static T Floor(T x) => Native.Floor(x);

    public static T Ceiling(T x) => Native.Ceiling(x);

    public static T Truncate(T x) => Native.Truncate(x);

    public static T Round(T x) => RoundEven(x);

    public static T Round(T x, int digits) => Round(x, digits, MidpointRounding.ToEven);

    public static T Round(T x, MidpointRounding mode) => mode switch
    {
        MidpointRounding.ToEven => RoundEven(x),
        MidpointRounding.AwayFromZero => Native.Truncate(x + TimesSignOf(AddToBits(Of(0.5), -1), x)),
        MidpointRounding.ToZero => Native.Truncate(x),
        MidpointRounding.ToNegativeInfinity => Native.Floor(x),
        MidpointRounding.ToPositiveInfinity => Native.Ceiling(x),
        _ => throw new ArgumentException("The mode given to Round is not a MidpointRounding."),
    };

    public static T Round(T x, int digits, MidpointRounding mode)
    {
        if ((uint)digits > (IsSingle ? 6u : 15u))
            throw new ArgumentOutOfRangeException(nameof(digits), "Round takes 0 to 6 digits for a float, and 0 to 15 for a double.");

        T scale = Of((digits & 1) != 0 ? 10 : 1) * Of((digits & 2) != 0 ? 100 : 1)
            * Of((digits & 4) != 0 ? 10_000 : 1) * Of((digits & 8) != 0 ? 100_000_000 : 1);
        return Abs(x) < Of(1e8f, 1e16) ? FineQuotient(Round(x * scale, mode), scale) : x;
    }
}
