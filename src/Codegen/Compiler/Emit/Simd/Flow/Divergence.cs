using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Simd;

/// <summary>An open construct that lanes can leave: the outermost region, a loop, or a branch that only some lanes took.</summary>
internal sealed class Construct
{
    /// <summary>Where to go when none of its lanes is left running.</summary>
    public required Node End { get; set; }

    public bool IsBranch { get; init; }

    public Loop? Loop { get; init; }

    public Node? BreakTarget { get; init; }

    public Node? ContinueTarget { get; set; }

    /// <summary>The lanes that are still in the loop, and those still in this iteration of it or in the region.</summary>
    public Cell[]? Staying { get; init; }

    public Cell[]? Running { get; set; }

    public int Departures { get; set; }
}

/// <summary>Follows which lanes are running through break, continue and return. A jump that all lanes take is a plain jump.</summary>
internal sealed class Divergence(Lanes lanes, Lessons lessons, Usage usage)
{
    private readonly List<Construct> open = [];
    private readonly CodeBuilder code = lanes.Code;

    public int Level => open.Count;

    /// <summary>The innermost loop, or else the region.</summary>
    public Construct Owner => open.FindLast(construct => !construct.IsBranch)!;

    private Value Mask => lanes.Mask ?? Value.Uniform(ScalarType.Bool, lanes.Ints.True);

    public void Within(Construct construct, Action build)
    {
        var outer = lanes.Mask;
        open.Add(construct);
        build();
        open.RemoveAt(open.Count - 1);
        lanes.Mask = outer;
    }

    public Cell[] SaveMask() => Array.ConvertAll(lanes.Registers(Mask), code.NewCell);

    public Value Read(Cell[] mask) => Value.Varying(ScalarType.Bool, Array.ConvertAll(mask, code.Get));

    /// <summary>Whether lanes that are off now might read the variable later.</summary>
    public bool MustBlend(Binding binding)
    {
        for (int level = binding.Level; level < open.Count; level++)
        {
            var construct = open[level];
            if (construct.IsBranch || (construct.Loop is { } loop
                && (construct.Running != construct.Staying || (lessons.ExitsApart(loop) && usage.IsReadAfter(binding.Variable, loop)))))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>All running lanes take the jump.</summary>
    public void Jump(Statement jump)
    {
        var target = jump is Return ? open[0] : Owner;
        bool together = true;
        for (int level = open.IndexOf(target); level < open.Count; level++)
        {
            var construct = open[level];
            together &= !construct.IsBranch && (jump is Continue || construct.Running == construct.Staying || construct.Loop is null)
                && !(jump is Return && construct.Loop is { } loop && lessons.ExitsApart(loop));
        }

        if (!together)
            Remove(jump, lanes.Not(Mask));
        code.Exit(!together ? open[^1].End : jump is Break ? target.BreakTarget! : jump is Continue ? target.ContinueTarget! : target.End);
    }

    /// <summary>The running lanes for which the condition is false take the jump.</summary>
    public void JumpUnless(Value stay, Statement jump)
    {
        var staying = lanes.Both(lanes.Mask, stay);
        var owner = Owner;
        if (open[^1] == owner && (jump is Continue || (jump is Break && owner.Running == owner.Staying) || owner.Loop is null))
        {
            Note(owner, jump);
            Write(owner.Running, staying);
            staying = owner.Running is null ? staying : Read(owner.Running);
        }
        else
        {
            Remove(jump, lanes.Mask is null ? stay : lanes.Not(lanes.Both(lanes.Mask, lanes.Not(stay))));
        }

        GoOnWith(staying);
    }

    /// <summary>Drops the lanes that left during the last statement.</summary>
    public void Refresh()
    {
        if (Owner.Running is { } running)
            GoOnWith(lanes.Both(open[^1].IsBranch ? lanes.Mask : null, Read(running)));
    }

    private void GoOnWith(Value mask)
    {
        lanes.Mask = mask;
        code.ExitIf(lanes.None(mask), open[^1].End);
    }

    private void Remove(Statement jump, Value remaining)
    {
        for (int level = jump is Return ? 0 : open.IndexOf(Owner); level < open.Count; level++)
        {
            var construct = open[level];
            if (construct.IsBranch)
                continue;
            Note(construct, jump);
            if (construct.Running is { } running)
                Write(running, lanes.Both(Read(running), remaining));
            if (jump is not Continue && construct.Staying is { } staying && staying != construct.Running)
                Write(staying, lanes.Both(Read(staying), remaining));
        }
    }

    private void Note(Construct construct, Statement jump)
    {
        construct.Departures++;
        if (construct.Loop is { } loop)
            lessons.NoteJump(loop, jump);
    }

    // The cells are missing only in a lowering that will be repeated.
    private void Write(Cell[]? cells, Value mask)
    {
        for (int i = 0; i < (cells?.Length ?? 0); i++)
            code.Set(cells![i], lanes.Registers(mask)[i]);
    }
}
