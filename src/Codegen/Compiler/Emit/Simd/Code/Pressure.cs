namespace KernelDsl.Codegen.Simd;

/// <summary>Counts and lowers the vector registers that scheduled code needs at once.</summary>
internal static class Pressure
{
    public static bool IsVector(Node node) => node.Type.IsGenericType;

    /// <summary>Calls back with each statement of a tree, and the position of each of its vector inputs.</summary>
    public static void VectorInputs(Node statement, Action<Node, int> visit)
    {
        for (int i = 0; i < statement.Inputs.Length; i++)
        {
            if (IsVector(statement.Inputs[i]))
                visit(statement, i);
        }

        statement.Body?.ForEach(inner => VectorInputs(inner, visit));
        statement.Else?.ForEach(inner => VectorInputs(inner, visit));
    }

    /// <summary>The most of the block's own values that are alive together. Its different literals are added to the list instead.</summary>
    public static int Peak(List<Node>? block, List<Node> literals)
    {
        if (block is null)
            return 0;
        var (own, live) = (new HashSet<Node>(block), new HashSet<Node>());
        void Use(Node user, int i)
        {
            var input = user.Inputs[i];
            if (!LiteralPool.IsLiteral(input))
                _ = own.Contains(input) && live.Add(input);
            else if (!LiteralPool.IsLiteral(user) && !literals.Exists(known => LiteralPool.AreEqual(known, input)))
                literals.Add(input);
        }

        int peak = 0;
        Action<Node, int> use = Use;
        for (int i = block.Count - 1; i >= 0; i--)
        {
            live.Remove(block[i]);
            VectorInputs(block[i], use);
            peak = Math.Max(peak, live.Count + Math.Max(Peak(block[i].Body, literals), Peak(block[i].Else, literals)));
        }

        return peak;
    }

    /// <summary>Moves an operation up to where it can end an input's life. The two halves of a transposing step then stay together.</summary>
    public static List<Node> Reorder(List<Node> block)
    {
        var waiting = new HashSet<Node>(block);
        var users = new Dictionary<Node, List<Node>>();
        foreach (var statement in block)
        {
            VectorInputs(statement, (user, i) =>
            {
                if (!waiting.Contains(user.Inputs[i]))
                    return;
                if (!users.TryGetValue(user.Inputs[i], out var list))
                    users[user.Inputs[i]] = list = [];
                list.Add(statement);
            });
        }

        var order = new List<Node>(block.Count);
        void Place(Node statement)
        {
            if (!waiting.Remove(statement))
                return;
            order.Add(statement);
            foreach (var input in statement.Inputs)
            {
                if (users.TryGetValue(input, out var list) && list.Remove(statement) && list is [{ Op: Op.Call } last] && !LiteralPool.IsLiteral(input)
                    && Array.TrueForAll(last.Inputs, other => !waiting.Contains(other) || LiteralPool.Takes(last, other)))
                {
                    Place(last);
                }
            }
        }

        block.ForEach(Place);
        return order;
    }
}
