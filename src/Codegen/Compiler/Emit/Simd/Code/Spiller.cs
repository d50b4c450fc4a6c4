namespace KernelDsl.Codegen.Simd;

/// <summary>
/// Fits code that needs many vector registers into those there are, so that the JIT spills nothing. Left to itself it keeps every literal
/// of a loop in a register, and spills to a stack that is not aligned, where each access splits a cache line.
/// The value that goes to memory is the one that is needed last.
/// </summary>
internal sealed class Spiller(Frame frame, VectorUnit unit)
{
    // An instruction that overwrites an input may need a copy of it first.
    private const int SpareRegisters = 2;

    private readonly LiteralPool pool = new(frame, unit);
    private readonly List<Node> freeSlots = [];

    /// <summary>Gives the same list if the JIT will manage.</summary>
    public List<Node> Run(List<Node> body)
    {
        var literals = new List<Node>();
        int peak = Pressure.Peak(body, literals);
        if (peak < unit.Registers / 2 || peak + literals.Count <= unit.Registers - SpareRegisters)
            return body;
        var fitted = Fit(body, unit.Registers - SpareRegisters);
        return [.. pool.Prologue, .. fitted];
    }

    private List<Node> Fit(List<Node> original, int registers)
    {
        var block = Pressure.Reorder(original);
        block.RemoveAll(node => LiteralPool.IsLiteral(node) && LiteralPool.IsFloats(node));
        var (values, uses) = FindUses(block);
        var (result, held) = (new List<Node>(block.Count), new List<Tracked>());
        for (int now = 0; now < block.Count; now++)
        {
            var statement = block[now];
            foreach (var use in uses[now])
            {
                if (use.Value.Register is null)
                {
                    MakeRoom(held, registers, now, result);
                    held.Add(use.Value);
                    result.Add(use.Value.Register = new Node(Op.Load, use.Value.Type, [frame.Scratch], use.Value.Type, use.Value.Saved!.Number));
                    result[^1].KeepsPlace = true;
                }

                use.User.Inputs[use.Input] = use.Value.Register;
            }

            int inside = Math.Max(registers - held.Count, unit.Registers / 2);
            statement.Body = statement.Body is null ? null : Fit(statement.Body, inside);
            statement.Else = statement.Else is null ? null : Fit(statement.Else, inside);
            foreach (var use in uses[now])
            {
                if (++use.Value.Passed < use.Value.Times.Count)
                    continue;
                held.Remove(use.Value);
                if (use.Value is { IsPooled: false, Saved: { } slot })
                    freeSlots.Add(slot);
            }

            if (values.TryGetValue(statement, out var made) && made.Times.Count > 0)
            {
                MakeRoom(held, registers, now, result);
                made.Register = statement;
                held.Add(made);
            }

            statement.KeepsPlace = Pressure.IsVector(statement);
            result.Add(statement);
        }

        return result;
    }

    // A nested block loads the literals that it needs for itself.
    private (Dictionary<Node, Tracked> Values, List<Use>[] Uses) FindUses(List<Node> block)
    {
        var (values, uses) = (new Dictionary<Node, Tracked>(), new List<Use>[block.Count]);
        int now = 0;
        void Note(Node user, int i)
        {
            var key = user.Inputs[i];
            if (user == block[now] && LiteralPool.Takes(user, key) && !values.ContainsKey(key = pool.Find(key)))
                values[key] = new Tracked(user.Inputs[i].Type) { Saved = key, IsPooled = true };
            if (!values.TryGetValue(key, out var value))
                return;
            value.Times.Add(now);
            uses[now].Add(new Use(value, user, i));
        }

        for (Action<Node, int> note = Note; now < block.Count; now++)
        {
            uses[now] = [];
            Pressure.VectorInputs(block[now], note);
            if (Pressure.IsVector(block[now]) && !LiteralPool.IsLiteral(block[now]))
                values[block[now]] = new Tracked(block[now].Type);
        }

        return (values, uses);
    }

    private void MakeRoom(List<Tracked> held, int registers, int now, List<Node> result)
    {
        while (held.Count >= registers)
        {
            // One that is in memory already costs no store.
            const int SavedWeight = 8;
            Tracked? chosen = null;
            int furthest = 0;
            foreach (var value in held)
            {
                int distance = (value.Times[value.Passed] - now) * (value.Saved is null ? 1 : SavedWeight);
                if (distance > furthest)
                    (chosen, furthest) = (value, distance);
            }

            if (chosen is null)
                return;
            if (chosen.Saved is null)
                result.Add(chosen.Saved = new Node(Op.Store, typeof(void), [frame.Scratch, chosen.Register!], chosen.Type, TakeSlot()));
            chosen.Register = null;
            held.Remove(chosen);
        }
    }

    private long TakeSlot()
    {
        if (freeSlots is not [.., var last])
            return frame.Reserve(unit.Bytes);
        freeSlots.RemoveAt(freeSlots.Count - 1);
        return last.Number;
    }

    private sealed class Tracked(Type type)
    {
        public readonly Type Type = type;

        /// <summary>The statements that use it, by position, and how many of them are behind.</summary>
        public readonly List<int> Times = [];
        public int Passed;

        /// <summary>The node that has it in a register now, and the store that put it in memory.</summary>
        public Node? Register, Saved;
        public bool IsPooled;
    }

    private sealed record Use(Tracked Value, Node User, int Input);
}
