using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Simd;

/// <summary>
/// A transform for each lane, by decimation in frequency. Twiddles are the same in every lane and nothing crosses lanes.
/// It works in place and depth first, so each block is finished while it is in cache, and the nested loops undo the digit reversal.
/// </summary>
/// <param name="pass">The kernel.</param>
/// <param name="radices">The butterflies, in order.</param>
/// <param name="work">Holds the values between butterflies. Null if there is only one.</param>
internal sealed class LaneTransform(PassCode pass, int[] radices, LaneArray? work)
{
    public required Reader Read { get; init; }

    public required Writer Write { get; init; }

    /// <summary>The lanes that may call <see cref="Read"/>.</summary>
    public Expression Reads { get; init; } = true;

    public Expression Writes { get; init; } = true;

    /// <summary>The first vector of the work array to use.</summary>
    public Position Start { get; init; } = 0;

    /// <summary>Spare vectors after each of the first butterfly's blocks. <see cref="Read"/> may use the work array only without any.</summary>
    public int Gap { get; init; }

    /// <summary>The stage, if it is halved. The blocks that would repeat others' conjugates are then skipped.</summary>
    public Stage? Halved { get; init; }

    /// <summary>The vectors that a work array needs with a gap of 1.</summary>
    public static int WorkVectors(int[] radices) => radices.Length <= 1 ? 0 : Factoring.Product(radices) + radices[0];

    public void Emit() => Level(0, Factoring.Product(radices), Start, 0, 1, 0);

    // Transforms the block of this length at start. Its output k is the whole transform's firstOutput + k * outputStep.
    private void Level(int level, int length, Position start, Position firstOutput, int outputStep, Position topBlock)
    {
        int radix = radices[level], rest = length / radix;
        ComplexValue Input(Position index) => level == 0 ? Read(index) : work!.ReadVector(start + index);
        if (rest == 1)
        {
            pass.Code.If(level > 0 || Reads == Writes ? Writes : Reads & Writes, () =>
                Butterfly.Emit(radix, j => Input(j), (k, value) => Output(firstOutput + k * outputStep, value, level == 0 ? 0 : topBlock)));
            return;
        }

        int pitch = rest + (level == 0 ? Gap : 0), blocks = level == 0 && Halved is not null ? radix / 2 + 1 : radix;
        var twiddles = Table.Of($"lane twiddles {length} {radix}", rest * radix, i => UnitRoots.Of(i / radix * (i % radix), length));
        pass.Code.If(level == 0 ? Reads : true, () => pass.Repeat("column", rest, column => Butterfly.Emit(
            radix,
            j => Input(column + j * rest),
            (k, value) =>
            {
                if (k < blocks)
                    work!.WriteVector(start + column + k * pitch, k == 0 ? value : value * pass.Load(twiddles, column * radix + k));
            })));
        pass.Repeat("block", blocks, block => Level(
            level + 1, rest, pass.Name("start", start + block * pitch), pass.Name("first", firstOutput + block * outputStep),
            outputStep * radix, level == 0 ? block : topBlock));
    }

    private void Output(Position index, ComplexValue value, Position topBlock)
    {
        if (Halved is null)
            Write(index, value);
        else
            Halved.WriteEither(pass, index, value, topBlock.Is(0), Write);
    }
}
