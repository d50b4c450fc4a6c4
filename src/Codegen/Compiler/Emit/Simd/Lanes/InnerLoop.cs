using System.Reflection;

namespace KernelDsl.Codegen.Simd;

/// <summary>What is known of the loop being lowered, if it has no other inside it.</summary>
/// <param name="lanes">The lanes, at the top of the loop's body.</param>
/// <param name="steps">The step of each counter, by its value in this iteration.</param>
internal sealed class InnerLoop(Lanes lanes, Dictionary<Node, Node> steps)
{
    private const int MostIndexDepth = 6;

    private readonly Integers ints = lanes.Ints;
    private readonly int depth = lanes.Code.Depth;

    /// <summary>How many iterations came before this one, if some counter tells.</summary>
    public Node? Iteration { get; init; }

    public bool HasFixedLength { get; init; }

    public bool WritesBuffers { get; init; }

    public int Prefetches { get; set; }

    /// <summary>Whether the code being built now runs in every iteration.</summary>
    public bool IsAtTopLevel => lanes.Code.Depth == depth;

    /// <summary>How much an int, or every element of a vector of them, grows in each iteration. Null if that varies.</summary>
    public Node? Slope(Node node, int nesting = 0)
    {
        if (node.Depth < depth)
            return lanes.Code.Int(0);
        if (steps.TryGetValue(node, out var step))
            return step;
        string? call = (node.Detail as MethodInfo)?.Name;
        if (call is "Create" or "As" && node.Inputs is [{ IsFloat: false } only])
            return Slope(only, nesting);
        var op = call == "op_Addition" ? Op.Add : call == "op_Subtraction" ? Op.Subtract : node.Op;
        if (op is not (Op.Add or Op.Subtract or Op.Multiply) || nesting == MostIndexDepth
            || node.IsFloat || (call is not null && Methods.ElementOf(node.Type) != typeof(int))
            || Slope(node.Inputs[0], nesting + 1) is not { } first || Slope(node.Inputs[1], nesting + 1) is not { } second)
        {
            return null;
        }

        return op == Op.Add ? ints.Add(first, second)
            : op == Op.Subtract ? ints.Subtract(first, second)
            : node.Inputs[1].Depth < depth ? ints.Multiply(first, node.Inputs[1])
            : node.Inputs[0].Depth < depth ? ints.Multiply(second, node.Inputs[0])
            : null;
    }
}
