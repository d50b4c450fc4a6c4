using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Analysis;

/// <summary>Numbers a block's statements in the order written, and records when each variable is declared, read and assigned.</summary>
internal sealed class Timeline
{
    private readonly Dictionary<Variable, Life> lives = [];
    private readonly List<int> memoryWrites = [];
    private readonly List<Region> openLoops = [];
    private readonly Action<Expression> noteRead;
    private Region block = new();
    private int now;

    public Timeline(IReadOnlyList<Statement> body)
    {
        noteRead = NoteRead;
        Visit(body);
    }

    public Life this[Variable variable] => lives.TryGetValue(variable, out var life) ? life : lives[variable] = new Life();

    /// <summary>Whether an expression has the same value at two times, so that it may move from the first to the second.</summary>
    public bool IsSteady(Expression expression, int from, int to) => !Walk.Any(expression, node => node switch
    {
        Variable variable => AnyBetween(this[variable].Assignments, from, to),
        Load { Address.Memory: not TableMemory } => AnyBetween(memoryWrites, from, to),
        _ => false,
    });

    private static bool AnyBetween(List<int>? times, int from, int to)
    {
        if (times is null)
            return false;
        int next = times.BinarySearch(from + 1);
        next = next < 0 ? ~next : next;
        return next < times.Count && times[next] < to;
    }

    private void Visit(IReadOnlyList<Statement> statements)
    {
        CompilerLimits.EnsureStack();
        var outer = block;
        block = new Region { Start = now };
        foreach (var statement in statements)
            Visit(statement);
        block.End = ++now;
        block = outer;
    }

    private void Visit(Statement statement)
    {
        now++;
        if (statement is Loop loop)
        {
            Visit(loop);
            return;
        }

        Walk.OwnExpressions(statement, noteRead);
        foreach (var variable in Walk.Declared(statement))
            (this[variable].Declared, this[variable].DeclaredIn) = (now, block);
        switch (statement)
        {
            case Assign assign:
                var life = this[assign.Variable];
                if (life.Reads == 0 && life.Assignments is null)
                    (life.Overwrite, life.OverwriteIn) = (assign, block);
                (life.Assignments ??= []).Add(life.LastMention = now);
                break;
            case Store or StoreRecord or AtomicUpdate or WorkgroupBarrier or Fence:
                memoryWrites.Add(now);
                break;
            case If branch:
                Visit(branch.Then);
                Visit(branch.Else);
                break;
            case Scope scope:
                Visit(scope.Body);
                break;
        }
    }

    private void Visit(Loop loop)
    {
        var outer = block;
        openLoops.Add(block = new Region { Start = now });
        Walk.Expressions(loop.Condition, noteRead);
        Visit(loop.Body);
        Visit(loop.Step);
        foreach (var step in loop.Step)
        {
            if (ReferenceEquals(this[step.Variable].Overwrite, step))
                this[step.Variable].Overwrite = null;
        }

        block.End = ++now;
        openLoops.RemoveAt(openLoops.Count - 1);
        block = outer;
    }

    private void NoteRead(Expression node)
    {
        if (node is not Variable variable)
            return;
        var life = this[variable];
        life.Reads++;
        (life.LastMention, life.LastReadIn) = (now, block);
        foreach (var loop in openLoops)
        {
            if (loop.Start > life.Declared)
            {
                life.LastLoop = loop;
                break;
            }
        }
    }

    /// <summary>A block, or a whole loop.</summary>
    internal sealed class Region
    {
        public int Start { get; init; }

        public int End { get; set; }
    }

    internal sealed class Life
    {
        /// <summary>0 for a variable from outside the block.</summary>
        public int Declared { get; set; }

        public Region? DeclaredIn { get; set; }

        public int Reads { get; set; }

        public List<int>? Assignments { get; set; }

        public int LastMention { get; set; }

        public Region? LastReadIn { get; set; }

        /// <summary>The last loop that reads it on each iteration without declaring it anew.</summary>
        public Region? LastLoop { get; set; }

        /// <summary>Its first assignment, if nothing reads it before.</summary>
        public Assign? Overwrite { get; set; }

        public Region? OverwriteIn { get; set; }

        public int LastNeeded => Math.Max(LastMention, LastLoop?.End ?? 0);
    }
}
