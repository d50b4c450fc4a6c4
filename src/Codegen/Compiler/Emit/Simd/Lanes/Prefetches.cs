namespace KernelDsl.Codegen.Simd;

/// <summary>Asks early for the memory of a loop that takes long strides, such as down a column, which the processor does not foresee.</summary>
internal sealed class Prefetches(Lanes lanes)
{
    private const int LineBytes = 64, LeastStrideBytes = 1024, LinesAhead = 16, MostPerLoop = 3, MostIndexDepth = 6;

    private readonly Integers ints = lanes.Ints;
    private Dictionary<Node, Node>? steps;
    private int loopDepth, left;

    /// <summary>Builds the body of a loop whose counters have these values and steps. Null stands for a loop that needs no help.</summary>
    public void Within(Dictionary<Node, Node>? counters, Action build)
    {
        (steps, loopDepth, left) = (counters, lanes.Code.Depth, MostPerLoop);
        build();
        steps = null;
    }

    public void Before(Location location, Value index, LanePlaces places)
    {
        long lines = ((index.Span + 1) * location.IndexBytes + LineBytes - 1) / LineBytes;
        if (steps is null || left == 0 || lines is < 1 or > LinesAhead / 2 || Slope(index.Base!, 0) is not { } slope
            || (slope.IsConstant && Math.Abs(slope.Number) * location.IndexBytes < LeastStrideBytes))
        {
            return;
        }

        left--;
        var ahead = ints.Element(places.Origins[0], slope, location.IndexBytes * Math.Min(LinesAhead / lines, LinesAhead / 2));
        for (int line = 0; line < lines; line++)
            lanes.Vectors.Prefetch(ahead, places.LeastOffset + line * LineBytes);
    }

    // How much a value grows in each iteration, or null if that varies.
    private Node? Slope(Node node, int depth)
    {
        if (node.Depth < loopDepth)
            return lanes.Code.Int(0);
        if (steps!.TryGetValue(node, out var step))
            return step;
        if (node.Op is not (Op.Add or Op.Subtract or Op.Multiply) || depth == MostIndexDepth
            || Slope(node.Inputs[0], depth + 1) is not { } first || Slope(node.Inputs[1], depth + 1) is not { } second)
        {
            return null;
        }

        return node.Op == Op.Add ? ints.Add(first, second)
            : node.Op == Op.Subtract ? ints.Subtract(first, second)
            : node.Inputs[1].Depth < loopDepth ? ints.Multiply(first, node.Inputs[1])
            : node.Inputs[0].Depth < loopDepth ? ints.Multiply(second, node.Inputs[0])
            : null;
    }
}
