using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier;

/// <summary>
/// Transforms between n reals and n/2 + 1 complex values. An even length is a complex transform of half the length.
/// An odd one is a halved stage. No two lines are ever packed together, as one's errors and NaNs would spill into the other.
/// </summary>
internal static class RealStages
{
    /// <param name="length">The count of reals.</param>
    /// <param name="paired">The source is seen as complex values, each two of its reals.</param>
    public static List<Stage> Forward(int length, bool paired = false)
    {
        int half = length / 2;
        if (length % 2 == 1)
            return [Halved(length, "real")];

        var packed = new Stage("real", half)
        {
            Input = (_, _, k, read) => paired ? read(k) : new(read(k * 2).Re, read(k * 2 + 1).Re),

            // Repeating the first value at the end spares the next stage a remainder.
            Output = (pass, _, k, value, write) =>
            {
                write(k, value);
                pass.Code.If(k.Is(0), () => write(k + half, value));
            },
            OutputLength = half + 1,
            ReadsOwnIndex = paired,
            WritesOwnIndex = false,
        };
        var roots = Table.Roots(length, half + 1);
        (ComplexValue Even, ComplexValue Odd) Halves(PassCode pass, Position k, Reader read)
        {
            var (low, high) = (read(k), read(half - k).Conjugate);
            return ((low + high) * 0.5, (low - high).TimesI * pass.Load(roots, k) * -0.5);
        }

        var unpack = new Stage("unpack", half + 1, Transforms: false)
        {
            Input = (pass, _, k, read) =>
            {
                var (even, odd) = Halves(pass, k, read);
                return even + odd;
            },
            PairedInput = (pass, k, read) =>
            {
                var (even, odd) = Halves(pass, k, read);
                return (even + odd, (even - odd).Conjugate);
            },
            ReadsOwnIndex = false,
        };
        return [packed, unpack];
    }

    /// <summary>Unscaled. It reads each element twice, and ignores the imaginary parts that a real signal's spectrum cannot have.</summary>
    public static Stage Inverse(int length, bool paired = false)
    {
        int half = length / 2;
        if (length % 2 == 1)
            return OddInverse(length);

        var roots = Table.Roots(length, half + 1);
        return new Stage("inverse real", half)
        {
            Input = (pass, _, k, read) =>
            {
                var (low, high) = (RealIf(pass, k.Is(0), read(k)), RealIf(pass, k.Is(0), read(half - k)).Conjugate);
                return (low + high + (low - high).TimesI * pass.Load(roots, k).Conjugate).Swapped;
            },
            Output = (_, _, k, value, write) =>
            {
                if (paired)
                {
                    write(k, value.Swapped);
                    return;
                }

                write(k * 2, new(value.Im));
                write(k * 2 + 1, new(value.Re));
            },
            OutputLength = paired ? half : length,
            ReadsOwnIndex = false,
            WritesOwnIndex = paired,
        };
    }

    private static Stage Halved(int length, string name) =>
        new Stage(name, length) { Input = (_, _, k, read) => new(read(k).Re), IsHalved = true }.Cropped(0, length / 2 + 1);

    // Re X - Im X is the signal's Hartley transform, which is real and its own inverse, and a forward real transform computes it.
    private static Stage OddInverse(int length) => Halved(length, "inverse real")
        .ReadingThrough((pass, _, k, read) =>
        {
            var isLower = k.IsBelow(length / 2 + 1);
            var value = RealIf(pass, k.Is(0), read(Position.Select(isLower, k, length - k).Within(0, length / 2 + 1)));
            return new(value.Re + pass.Select(isLower, -value.Im, value.Im));
        })
        .WritingThrough(length, (pass, _, k, value, write) =>
        {
            write(k, new(value.Re - value.Im));
            pass.Code.If(!k.Is(0), () => write(length - k.Within(1, length), new(value.Re + value.Im)));
        });

    private static ComplexValue RealIf(PassCode pass, Expression condition, ComplexValue value) =>
        value with { Im = pass.Select(condition, default, value.Im) };
}
