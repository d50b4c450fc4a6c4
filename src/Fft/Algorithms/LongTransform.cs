namespace KernelDsl.Fourier;

/// <summary>
/// Splits a transform that is too long for a workgroup into a pass for each factor, in Stockham's self-sorting order.
/// A pass reads the line as [factor, blocks, done] and writes it as [blocks, factor, done], so only the last works in place.
/// </summary>
internal static class LongTransform
{
    /// <param name="whole">A pass of one stage, which transforms.</param>
    /// <param name="engine">Chooses the factors.</param>
    public static List<Pass> Split(Pass whole, Engine engine)
    {
        var stage = whole.Stages[0];
        int[] factors = engine.Split(stage.Length, whole.Real);
        bool halved = stage.IsHalved && factors.Length == 2;
        var passes = new List<Pass>();
        var source = whole.Source;
        int done = 1, blocks = stage.Length, inner = whole.Lines.Inner;
        foreach (int factor in factors)
        {
            blocks /= factor;
            int kept = halved && done == 1 ? factor / 2 + 1 : factor;
            var lines = whole.Lines with { Blocks = blocks, Done = done };
            var piece = blocks > 1 ? Early(stage, factor, kept, lines, engine) : Last(stage, factor, lines, halved);
            var sink = blocks > 1 ? new Port(ElementKind.Complex, blocks * kept * done, inner) { BlockStep = kept * done } : whole.Sink;
            passes.Add(new Pass(whole.Axis, whole.Real, lines, source, [piece], sink)
            {
                WritesRows = done == 1 && inner == 1,
                WorksInPlace = blocks == 1 && !halved && stage.WritesOwnIndex && sink.Length == stage.Length && sink.Kind == ElementKind.Complex,
            });
            (source, done) = (sink with { BlockStep = 0 }, done * kept);
        }

        return passes;
    }

    private static Stage Early(Stage stage, int factor, int kept, LineCounts lines, Engine engine)
    {
        var usual = engine.HasVectorLanes && lines is { Done: 1, Inner: <= 4 } ? ByRows(factor, lines.Blocks) : ByDigits(factor * lines.Blocks);
        ComplexValue Twiddle(PassCode pass, Position block, Position k) => engine.SplitTwiddle(pass, factor, lines.Blocks, block, k) ?? usual(pass, block, k);
        return new Stage(stage.Name, factor)
        {
            Input = lines.Done == 1 ? (pass, line, j, read) => stage.Input(pass, line, j * lines.Blocks + line.Block, read) : Strided(lines),
            Output = (pass, line, k, value, write) => pass.Code.If(
                k.IsBelow(kept), () => write(k.Within(0, kept) * lines.Done + line.Done, k.Most == 0 ? value : value * Twiddle(pass, line.Block, k))),
            OutputLength = kept,
            IsHalved = kept < factor,
            ReadsOwnIndex = false,
            WritesOwnIndex = false,
        };
    }

    private static Stage Last(Stage stage, int factor, LineCounts lines, bool halved) => stage with
    {
        Length = factor,
        Input = Strided(lines),
        Output = (pass, line, k, value, write) =>
        {
            var index = k * (stage.Length / factor) + line.Done;
            if (halved)
                stage.WriteEither(pass, index, value, line.Done.Is(0), (lower, either) => stage.Output(pass, line, lower, either, write));
            else
                stage.Output(pass, line, index, value, write);
        },
        OutputLength = factor,
        IsHalved = false,
        ReadsOwnIndex = false,
        WritesOwnIndex = false,
    };

    private static InputMap Strided(LineCounts lines) => (_, line, j, read) => read((j * lines.Blocks + line.Block) * lines.Done + line.Done);

    // A table of every twiddle would be as large as the data. These two make each from two small tables.
    private static Func<PassCode, Position, Position, ComplexValue> ByDigits(int order)
    {
        int radix = NearSquareRoot(order);
        var (high, low) = (Table.Roots(order, Factoring.DivideUp(order, radix), radix), Table.Roots(order, radix));
        return (pass, block, k) =>
        {
            var power = pass.Name("power", block * k);
            return pass.Load(high, power / radix) * pass.Load(low, power % radix);
        };
    }

    // Neighbouring lanes hold neighbouring blocks, so both tables run along the blocks. The spare vector keeps rows out of one cache set.
    private static Func<PassCode, Position, Position, ComplexValue> ByRows(int factor, int blocks)
    {
        int radix = NearSquareRoot(factor), pitch = (Factoring.DivideUp(blocks, 16) | 1) * 16;
        Table Rows(int rows, int step) =>
            Table.Of($"rows {factor} {blocks} {step}", rows * pitch, i => UnitRoots.Of((long)(i / pitch * step) * (i % pitch), factor * blocks));
        var (high, low) = (Rows(Factoring.DivideUp(factor, radix), radix), Rows(radix, 1));
        return (pass, block, k) => pass.Load(high, k / radix * pitch + block) * pass.Load(low, k % radix * pitch + block);
    }

    private static int NearSquareRoot(int number) => 1 << (int.Log2(number) / 2 + (number < 4 ? 1 : 0));
}
