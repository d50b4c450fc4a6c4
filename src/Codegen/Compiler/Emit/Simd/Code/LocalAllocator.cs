namespace KernelDsl.Codegen.Simd;

/// <summary>
/// Decides which scheduled nodes are written inside their user's expression, and which IL local holds each of the rest.
/// The JIT gives registers to about a thousand locals and no more, so a large method reuses them.
/// </summary>
internal sealed class LocalAllocator
{
    private const int FreshLocals = 600;
    private const int MaxTreeHeight = 8;

    private readonly List<Node> roots = [];
    private readonly List<Node> openLoops = [];
    private readonly Dictionary<Cell, CellUse> cells = [];

    public LocalAllocator(List<Node> body)
    {
        CountUses(body);
        FormTrees(body);
        Number(body);
        FindLastUses(body);
        Assign();
    }

    public List<Type> Locals { get; } = [];

    public int LocalOf(Cell cell) => cells[cell].Local;

    private static void CountUses(List<Node>? block)
    {
        foreach (var node in block ?? [])
        {
            foreach (var input in node.Inputs)
            {
                input.Uses++;
                input.User = node;
            }

            CountUses(node.Body);
            CountUses(node.Else);
        }
    }

    // Going backwards, Position is the index in this block of the statement whose tree holds the node, and Placed marks the block.
    private static void FormTrees(List<Node>? block)
    {
        if (block is null || block.Count == 0)
            return;
        int nextWrite = int.MaxValue, nextRoot = int.MaxValue;
        for (int i = block.Count - 1; i >= 0; i--)
        {
            var node = block[i];
            (node.Placed, node.Position) = (block[0], i);
            if (node.Uses == 1 && node.User is { } user && user.Placed == block[0] && (user.Height < MaxTreeHeight || node.Depth == -1 || FeedsAddress(node))
                && (node.IsPure || (node.Op == Op.Load && user.Position <= nextWrite)) && (!node.KeepsPlace || user.Position == nextRoot))
            {
                (node.IsInline, node.Position, node.Height) = (true, user.Position, user.Height + 1);
            }

            if (!node.IsInline)
                nextRoot = i;
            if (node.Op is Op.Store or Op.Invoke || (node.Body is not null && !OnlyThrows(node)))
                nextWrite = i;
            FormTrees(node.Body);
            FormTrees(node.Else);
        }
    }

    // Computed apart from its load, each of a gather's addresses would hold a register for long.
    private static bool FeedsAddress(Node node) => node.User!.Height < 2 * MaxTreeHeight && (node.Type == typeof(nint) || node.User.Type == typeof(nint));

    private static bool OnlyThrows(Node node) => node is { Else: null, Body: [.., { Op: Op.Throw }] };

    // From here on Position counts statements through the whole method, and a block's LastUse is where it ends.
    private void Number(List<Node>? block)
    {
        foreach (var node in block ?? [])
        {
            if (node.IsInline)
                continue;
            node.Position = node.LastUse = roots.Count;
            roots.Add(node);
            if (node.Detail is Cell cell)
            {
                if (!cells.TryGetValue(cell, out var use))
                    cells[cell] = use = new CellUse(NewLocal(cell.Type));
                if (node.Op == Op.Set)
                    use.Writes.Add(node);
            }

            Number(node.Body);
            Number(node.Else);
            if (node.Body is not null)
                node.LastUse = roots.Count;
        }
    }

    private void FindLastUses(List<Node>? block)
    {
        foreach (var node in block ?? [])
        {
            if (node.IsInline)
                continue;
            NoteInputs(node, node.Position);
            if (node.Op == Op.Loop)
                openLoops.Add(node);
            FindLastUses(node.Body);
            FindLastUses(node.Else);
            if (node.Op == Op.Loop)
                openLoops.RemoveAt(openLoops.Count - 1);
        }
    }

    private void NoteInputs(Node node, int position)
    {
        foreach (var input in node.Inputs)
        {
            if (input.IsInline)
            {
                NoteInputs(input, position);
                continue;
            }

            input.LastUse = Math.Max(input.LastUse, position);
            foreach (var loop in openLoops)
            {
                if (loop.Position > input.Position)
                    input.LastUse = Math.Max(input.LastUse, loop.LastUse);
            }
        }
    }

    private void Assign()
    {
        var free = new Dictionary<Type, Queue<Node>>();
        var ending = new List<Node>?[roots.Count + 1];
        foreach (var node in roots)
        {
            foreach (var ended in ending[node.Position] ?? [])
            {
                if (!free.TryGetValue(ended.Type, out var queue))
                    free[ended.Type] = queue = [];
                queue.Enqueue(ended);
            }

            if (node.Uses == 0)
                continue;
            if (node.Op == Op.Get && StaysUnchanged(node))
            {
                node.Local = LocalOf((Cell)node.Detail!);
                continue;
            }

            bool reuse = Locals.Count >= FreshLocals && free.TryGetValue(node.Type, out var spare) && spare.Count > 0;
            node.Local = reuse ? free[node.Type].Dequeue().Local : NewLocal(node.Type);
            (ending[node.LastUse] ??= []).Add(node);
        }
    }

    private bool StaysUnchanged(Node get)
    {
        foreach (var write in cells[(Cell)get.Detail!].Writes)
        {
            if (write.Position > get.Position && write.Position < get.LastUse)
                return false;
        }

        return true;
    }

    private int NewLocal(Type type)
    {
        Locals.Add(type);
        return Locals.Count - 1;
    }

    private sealed class CellUse(int local)
    {
        public readonly int Local = local;
        public readonly List<Node> Writes = [];
    }
}
