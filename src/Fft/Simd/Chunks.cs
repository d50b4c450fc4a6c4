using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Simd;

/// <summary>
/// Covers a range with chunks of <paramref name="width"/> lanes. The last one steps back to overlap its neighbour, so no lane is masked,
/// unless each element must be visited <paramref name="once"/>.
/// </summary>
internal sealed class Chunks(PassCode pass, int length, int width, bool once)
{
    public int Length => length;

    public int Width => width;

    public int Count => Factoring.DivideUp(length, width);

    public bool IsMasked => length % width != 0 && (once || length < width);

    /// <summary>The lane's place in its chunk.</summary>
    public Position Lane => LaneArray.Lane(pass) % width;

    private int LastStart => IsMasked ? (Count - 1) * width : length - width;

    public int Start(int chunk) => Math.Min(chunk * width, LastStart);

    public Position Start(Position chunk) => chunk.IsConstant ? Start((int)chunk.Offset)
        : LastStart % width == 0 ? chunk * width
        : pass.Name("chunkStart", Position.Below(LastStart + 1, Ops.Min((chunk * width).Value, LastStart)));

    /// <summary>Gives each chunk's number, the lane's index in the range, and whether the lane has one.</summary>
    public void Each(Action<Position, Position, Expression> body)
    {
        void Visit(Position chunk)
        {
            var index = pass.Name("index", Start(chunk) + Lane);
            body(chunk, index.Within(0, length), pass.Name("active", index.IsBelow(length)));
        }

        pass.Repeat("chunk", IsMasked ? Count - 1 : Count, Visit);
        if (IsMasked)
            Visit(Count - 1);
    }
}
