namespace KernelDsl.Fourier.Gpu;

/// <summary>
/// Transforms all lines of a <see cref="LoopArray"/> in place, by decimation in frequency. It goes depth first, so each block is finished
/// while it is in cache. A spare place after each of the first butterfly's blocks keeps its values out of one cache set.
/// </summary>
/// <param name="pass">The kernel.</param>
/// <param name="radices">Empty to leave the lines as they are.</param>
/// <param name="length">Of a line.</param>
internal sealed class LoopTransform(PassCode pass, int[] radices, int length)
{
    public static int Size(int[] radices, int length) => length + (radices.Length > 1 ? radices[0] : 0);

    public Position InputPlace(Position index) => radices.Length > 1 ? index + index / (length / radices[0]) : index;

    /// <summary>Outputs are left with their digits reversed.</summary>
    public Position OutputPlace(Position index)
    {
        if (radices.Length <= 1)
            return index;
        Position place = 0;
        for (int level = 0, done = 1; level < radices.Length; done *= radices[level++])
            place += index / done % radices[level] * Pitch(level, length / done);
        return place;
    }

    public void Emit(LoopArray work)
    {
        if (radices.Length > 0)
            Level(work, 0, length, 0);
    }

    private int Pitch(int level, int size) => size / radices[level] + (level == 0 && radices.Length > 1 ? 1 : 0);

    private void Level(LoopArray work, int level, int size, Position start)
    {
        int radix = radices[level], rest = size / radix, pitch = Pitch(level, size);
        var twiddles = Table.Of($"loop twiddles {size} {radix}", size, i => UnitRoots.Of(i / radix * (i % radix), size));
        pass.Repeat("column", rest, column => pass.Repeat("lane", work.Lanes, lane => Butterfly.Emit(
            radix,
            j => work.Read(start + column + j * pitch, lane),
            (k, value) => work.Write(start + column + k * pitch, lane, k == 0 || rest == 1 ? value : value * pass.Load(twiddles, column * radix + k)))));
        if (rest > 1)
            pass.Repeat("block", radix, block => Level(work, level + 1, rest, pass.Name("start", start + block * pitch)));
    }
}
