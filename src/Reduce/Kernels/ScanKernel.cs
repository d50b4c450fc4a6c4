using KernelDsl.Codegen.Ir;
using KernelDsl.Runtime;

namespace KernelDsl.Reductions;

/// <summary>
/// Scans each chunk in place. It binds the data, then what precedes each chunk, which it reads only if slabs have several chunks.
/// A chunk is scanned from the identity and that prefix is put in front of each result, so rounding errors do not pile up on a large value.
/// </summary>
internal sealed class ScanKernel
{
    private readonly KernelContext context;
    private readonly KernelKey key;
    private readonly Accumulators values;
    private readonly BufferMemory data, prefixes;
    private readonly PassArguments sizes;
    private readonly Share share;

    private ScanKernel(KernelContext context, KernelKey key)
    {
        (this.context, this.key, values) = (context, key, new Accumulators(context, key.Reducer));
        data = Code.Buffer("data", key.Input == Input.Partials ? key.Reducer.Partial.Size : key.Reducer.Element.Size);
        prefixes = Code.Buffer("prefixes", key.Reducer.Partial.Size);
        sizes = new PassArguments(Code, key.Reducer);
        share = Share.Find(Code, key, sizes);
    }

    private KernelBuilder Code => context.Code;

    private bool IsInclusive => key.Product == Product.InclusiveScan;

    public static void Build(KernelContext context, KernelKey key)
    {
        var kernel = new ScanKernel(context, key);
        if (key.HasTeams)
            kernel.ScanAsTeam();
        else if (key.Sharing == Sharing.Sweeps)
            kernel.Sweep();
        else
            kernel.ScanColumn();
    }

    private Variable[] PrefixOf(Expression output)
    {
        var prefix = values.Declare("prefix", values.Identity);
        Code.If(share.IsActive & (sizes.Chunks > 1), () => values.Assign(prefix, values.Read(Input.Partials, prefixes, output)));
        return prefix;
    }

    private void ScanColumn()
    {
        var (prefix, running) = (PrefixOf(share.Output), values.Declare("running", values.Identity));
        Code.For("row", 0, share.Rows, 1, row => values.Assign(running, Step(share.Start + share.Column + (row * share.Width), prefix, running)));
    }

    private void Sweep()
    {
        var sweep = new ColumnSweep(Code, share, key.Reducer.Slots);
        sweep.ForEachColumn(column => sweep.Set(column, values.Identity));
        Code.For("row", 0, share.Rows, 1, row => sweep.ForEachColumn(column =>
            sweep.Set(column, Step(sweep.IndexOf(row, column), PrefixOf(share.Output + column), sweep.Get(column)))));
    }

    // Scans one element, and gives the new running total.
    private Expression[] Step(Expression index, Expression[] prefix, Expression[] running)
    {
        index = Code.Let("index", index);
        var next = values.Combine(running, values.Read(key.Input, data, index));
        Write(index, prefix, IsInclusive ? next : running);
        return next;
    }

    private void ScanAsTeam()
    {
        var team = new Team(new TeamExchange(Code, context.Target.SubgroupSize), PrefixOf(share.Output), values.Declare("running", values.Identity));
        var count = Code.Let("count", (share.Rows * share.Width) + share.Leftover);
        if (key.Sharing == Sharing.Workgroups)
        {
            var whole = Code.Let("whole", share.Rows * share.Width);
            Code.For("tile", 0, whole, share.Width, tile => ScanTile(team, tile, 1, _ => true));
            Code.If(share.Leftover > 0, () => ScanTile(team, whole, 1, position => position < count));
            return;
        }

        // Every team makes as many steps as the longest chunk needs, since a workgroup exchanges together.
        int stretch = key.Reducer.Slots.Count > 4 ? 1 : 4;
        var longest = Code.Let("longest", (Ops.Min(sizes.ChunkRows, sizes.Rows) * share.Width) + sizes.Leftover);
        Code.For("tile", 0, longest, share.Width * stretch, tile => ScanTile(team, tile, stretch, position => position < count));
    }

    // Each lane scans a short stretch by itself, and the team scans the stretches' totals.
    private void ScanTile(Team team, Expression tile, int stretch, Func<Expression, Expression> exists)
    {
        var (exchange, prefix, running) = team;
        var first = Code.Let("first", tile + (share.Column * stretch));
        var own = new Expression[stretch][];
        for (int i = 0; i < stretch; i++)
        {
            var value = values.Declare("element", values.Identity);
            Code.If(exists(first + i), () => values.Assign(value, values.Read(key.Input, data, share.Start + first + i)));
            own[i] = i == 0 ? value : values.Combine(own[i - 1], value);
        }

        Expression[] From(Expression[] value, Func<Expression, Expression> source) =>
            exchange.Subgroup > 1 ? exchange.Shuffle(value, source) : exchange.Share(value, source);

        var upTo = values.Declare("upTo", own[^1]);
        exchange.ForEachDistance(1, share.Width, distance => values.Assign(
            upTo, values.Select(share.Column >= distance, values.Combine(From(upTo, self => self - distance), upTo), upTo)));

        var before = stretch == 1 && IsInclusive ? null
            : values.Combine(running, values.Select(share.Column > 0, From(upTo, self => self - 1), values.Identity));
        for (int i = 0; i < stretch; i++)
        {
            int last = IsInclusive ? i : i - 1;
            var result = before is null ? values.Combine(running, upTo) : last < 0 ? before : values.Combine(before, own[last]);
            Code.If(exists(first + i), () => Write(share.Start + first + i, prefix, result));
        }

        values.Append(running, From(upTo, self => key.Sharing == Sharing.Workgroups ? share.Width - 1 : self | (share.Width - 1)));
    }

    private void Write(Expression index, Expression[] prefix, Expression[] value) =>
        values.Write(key.Input == Input.Partials, data, index, values.Combine(prefix, value));

    private sealed record Team(TeamExchange Exchange, Variable[] Prefix, Variable[] Running);
}
