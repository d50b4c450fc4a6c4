using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Simd;

/// <summary>
/// Covers a range with vectors. The last one steps back to overlap its neighbour, so no lane is masked,
/// unless each element must be visited <paramref name="once"/>.
/// </summary>
internal sealed class Chunks(PassCode pass, int length, bool once)
{
    private readonly int lanes = pass.Code.WorkgroupSize.X;

    public int Length => length;

    public int Count => Factoring.DivideUp(length, lanes);

    public bool IsMasked => length % lanes != 0 && (once || length < lanes);

    private int LastStart => IsMasked ? (Count - 1) * lanes : length - lanes;

    public int Start(int chunk) => Math.Min(chunk * lanes, LastStart);

    public Position Start(Position chunk) => chunk.IsConstant ? Start((int)chunk.Offset)
        : LastStart % lanes == 0 ? chunk * lanes
        : pass.Name("chunkStart", Position.Below(LastStart + 1, Ops.Min((chunk * lanes).Value, LastStart)));

    /// <summary>Gives each chunk's number, the lane's index in the range, and whether the lane has one.</summary>
    public void Each(Action<Position, Position, Expression> body) => pass.Repeat("chunk", Count, chunk =>
    {
        var index = pass.Name("index", Start(chunk) + LaneArray.Lane(pass));
        body(chunk, index.Within(0, length), pass.Name("active", index.IsBelow(length)));
    });
}
