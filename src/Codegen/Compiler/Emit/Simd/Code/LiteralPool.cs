using System.Reflection;

namespace KernelDsl.Codegen.Simd;

/// <summary>Constant vectors that a method writes to scratch memory when it starts. The JIT cannot hoist their loads into registers.</summary>
internal sealed class LiteralPool(Frame frame, VectorUnit unit)
{
    private readonly List<Node> literals = [];

    /// <summary>The statements that fill the pool. Each store's value stands for all literals that equal it.</summary>
    public List<Node> Prologue { get; } = [];

    public static bool IsLiteral(Node node)
    {
        if (node.Op != Op.Call || !node.Type.IsGenericType)
            return false;
        return ((MethodInfo)node.Detail!).Name switch
        {
            "As" => IsLiteral(node.Inputs[0]),
            "Create" => Array.TrueForAll(node.Inputs, input => input.IsConstant),
            _ => false,
        };
    }

    /// <summary>Integer literals stay where the JIT can see them, as it picks instructions by them. A permute's indices are just data.</summary>
    public static bool Takes(Node user, Node input) => IsLiteral(input)
        && (IsFloats(input) || (user.Detail is MethodInfo method && method.Name.StartsWith("PermuteVar", StringComparison.Ordinal)));

    public static bool IsFloats(Node vector) => Methods.ElementOf(vector.Type) is var element && (element == typeof(float) || element == typeof(double));

    public static bool AreEqual(Node a, Node b)
    {
        bool same = a == b || (!a.IsLeaf && a.Detail == b.Detail);
        for (int i = 0; same && a != b && i < a.Inputs.Length; i++)
            same = AreEqual(a.Inputs[i], b.Inputs[i]);
        return same;
    }

    /// <summary>The store that puts this literal in the pool.</summary>
    public Node Find(Node literal)
    {
        foreach (var store in literals)
        {
            if (AreEqual(store.Inputs[1], literal))
                return store;
        }

        literals.Add(new Node(Op.Store, typeof(void), [frame.Scratch, Copy(literal)], literal.Type, frame.Reserve(unit.Bytes)));
        Prologue.Add(literals[^1]);
        return literals[^1];
    }

    private Node Copy(Node node)
    {
        if (node.IsLeaf)
            return node;
        Prologue.Add(new Node(node.Op, node.Type, Array.ConvertAll(node.Inputs, Copy), node.Detail));
        return Prologue[^1];
    }
}
