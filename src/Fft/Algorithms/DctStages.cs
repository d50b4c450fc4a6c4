using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier;

/// <summary>Cosine transforms with SciPy's definitions, unscaled, as maps around real and complex transforms.</summary>
internal static class DctStages
{
    /// <param name="type">1 to 4.</param>
    /// <param name="length">The count of reals.</param>
    /// <param name="orthogonal">Weights the end points so that the transform's matrix is orthogonal once it is scaled.</param>
    public static List<Stage> Of(int type, int length, bool orthogonal)
    {
        var stages = type switch
        {
            1 => First(length),
            2 => Second(length),
            3 => [Third(length)],
            _ => [length % 2 == 0 ? EvenFourth(length) : OddFourth(length)],
        };
        Expression IsEnd(Position k) => type == 1 ? k.Is(0) | k.Is(length - 1) : k.Is(0);
        ComplexValue Weighted(PassCode pass, Position k, Term value, double weight) => new(pass.Select(IsEnd(k), value * weight, value));
        if (orthogonal && type is 1 or 3)
            stages[0] = stages[0].ReadingThrough((pass, _, k, read) => Weighted(pass, k, read(k).Re, Math.Sqrt(2)));
        if (orthogonal && type is 1 or 2)
            stages[^1] = stages[^1].WritingThrough(length, (pass, _, k, value, write) => write(k, Weighted(pass, k, value.Re, Math.Sqrt(0.5))));
        return stages;
    }

    /// <summary>The length of the Fourier transform that this one is a part of, which its inverse divides by.</summary>
    public static long Period(int type, int length) => 2L * (type == 1 ? length - 1 : length);

    // The real transform of the signal followed by its mirror image.
    private static List<Stage> First(int length)
    {
        int period = checked(2 * (length - 1));
        var stages = RealStages.Forward(period);
        stages[0] = stages[0].ReadingThrough((_, _, j, read) => read(Position.Select(j.IsBelow(length), j, period - j).Within(0, length)));
        return stages;
    }

    // Makhoul's way: a real transform of the same length, of the even samples and then the odd ones backwards.
    private static List<Stage> Second(int length)
    {
        var roots = Table.Roots(4L * length, length / 2 + 1);
        var stages = RealStages.Forward(length);
        stages[0] = stages[0].ReadingThrough((_, _, j, read) => read(Shuffled(j, length)));
        stages[^1] = stages[^1].WritingThrough(length, (pass, _, k, value, write) =>
        {
            var turned = value * pass.Load(roots, k) * 2;
            write(k, new(turned.Re));
            pass.Code.If(k.IsWithin(1, (length + 1) / 2), () => write(length - k.Within(1, length), new(-turned.Im)));
        });
        return stages;
    }

    private static Stage Third(int length)
    {
        var roots = Table.Roots(4L * length, length / 2 + 1);
        return RealStages.Inverse(length)
            .ReadingThrough((pass, _, k, read) =>
                new ComplexValue(read(k).Re, -pass.Where(!k.Is(0), () => read(length - k.Within(1, length))).Re) * pass.Load(roots, k).Conjugate)
            .WritingThrough(length, (_, _, j, value, write) => write(Shuffled(j, length), value));
    }

    private static Stage EvenFourth(int length)
    {
        var roots = Table.Roots(16L * length, length / 2, step: 8, first: 1);
        return new Stage("cosine", length / 2)
            .ReadingThrough((pass, _, j, read) => new ComplexValue(read(j * 2).Re, read(length - 1 - j * 2).Re) * pass.Load(roots, j))
            .WritingThrough(length, (pass, _, k, value, write) =>
            {
                var turned = value * pass.Load(roots, k) * 2;
                write(k * 2, new(turned.Re));
                write(length - 1 - k * 2, new(-turned.Im));
            });
    }

    // In Makhoul's order, sample j is at 4j + 1 half steps. The odd samples are then a period away, which changes the cosine's sign.
    private static Stage OddFourth(int length)
    {
        var (before, after) = (Table.Roots(2L * length, length), Table.Roots(8L * length, length, step: 2, first: 1));
        return new Stage("cosine", length)
            .ReadingThrough((pass, _, j, read) =>
            {
                var sample = read(Shuffled(j, length)).Re;
                return new ComplexValue(pass.Select(j.IsBelow((length + 1) / 2), sample, -sample)) * pass.Load(before, j);
            })
            .WritingThrough(length, (pass, _, k, value, write) => write(k, new((value * pass.Load(after, k)).Re * 2)));
    }

    private static Position Shuffled(Position j, int length) =>
        Position.Select(j.IsBelow((length + 1) / 2), j * 2, (length - 1 - j) * 2 + 1).Within(0, length);
}
