namespace KernelDsl.Fourier.Gpu;

/// <summary>
/// Where a workgroup's lines lie in shared memory during one exchange. Each line is seen as [Blocks, Radix, Done], the order in which
/// a step leaves it. With a stride for each of those, a butterfly's addresses differ by constants on both sides of the exchange.
/// </summary>
internal readonly record struct SharedLayout(int Lines, int Blocks, int Radix, int Done)
{
    public int LineStride { get; init; } = Blocks * Radix * Done;

    public int BlockStride { get; init; } = Radix * Done;

    public int DigitStride { get; init; } = Done;

    public int WithinStride { get; init; } = 1;

    /// <summary>In complex values.</summary>
    public int Size => (Lines - 1) * LineStride + (Blocks - 1) * BlockStride + (Radix - 1) * DigitStride + (Done - 1) * WithinStride + 1;

    /// <summary>The layout without gaps for the exchange between two phases.</summary>
    public static SharedLayout Between(Phase writer, Phase reader, int lines)
    {
        var (from, to) = (writer.Steps[^1], reader.Steps[0]);
        var step = from.IsMirrored ? to : from;
        return from.EndsStage ? new(lines, 1, 1, from.Stage.OutputLength) : new(lines, step.Count / step.Done, step.Radix, step.Done);
    }

    public int At(int line, int index) =>
        line * LineStride + index / (Radix * Done) * BlockStride + index / Done % Radix * DigitStride + index % Done * WithinStride;

    public Position At(Position line, Position index) => BlockStride == Radix * DigitStride && DigitStride == Done * WithinStride
        ? line * LineStride + index * WithinStride
        : At(line, index / (Radix * Done), index / Done % Radix, index % Done);

    public Position At(Position line, Position block, Position digit, Position within) =>
        line * LineStride + block * BlockStride + digit * DigitStride + within * WithinStride;

    /// <summary>Other orders of the axes, with gaps of fewer than <paramref name="banks"/> values. The simplest come first.</summary>
    public IEnumerable<SharedLayout> Variants(int banks)
    {
        for (int gap = 0; gap < banks; gap++)
        {
            int block = Radix * Done * Lines + gap, digit = Blocks * Done * Lines + gap;
            yield return this with { LineStride = LineStride + gap };
            yield return this with { LineStride = 1, WithinStride = Lines, DigitStride = Done * Lines, BlockStride = block };
            yield return this with { LineStride = 1, WithinStride = Lines, BlockStride = Done * Lines, DigitStride = digit };
            yield return this with { LineStride = 1, WithinStride = Lines + gap, DigitStride = Done * (Lines + gap), BlockStride = Radix * Done * (Lines + gap) };
        }

        for (int lineGap = 0; Radix > 1 && lineGap < (Lines > 1 ? banks : 1); lineGap++)
        {
            for (int gap = 0; gap < banks; gap++)
            {
                int block = Radix * Done + gap, line = Blocks * Done + lineGap, run = Done * Lines + lineGap;
                yield return this with { BlockStride = block, LineStride = Blocks * block + lineGap };
                yield return this with { BlockStride = Done, LineStride = line, DigitStride = Lines * line + gap };
                yield return this with { BlockStride = Done, DigitStride = Blocks * Done + gap, LineStride = Radix * (Blocks * Done + gap) + lineGap };
                yield return this with { LineStride = 1, WithinStride = Lines, BlockStride = run, DigitStride = Blocks * run + gap };
            }
        }
    }
}
