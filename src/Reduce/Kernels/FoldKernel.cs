using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Linking;
using KernelDsl.Codegen.Portable;
using KernelDsl.Runtime;

namespace KernelDsl.Reductions;

/// <summary>One pass of a reduction. It binds its output, then its input unless that is a map.</summary>
internal sealed class FoldKernel
{
    // Trees are added into a subtotal this many times before it is added into the total, which keeps the error near a full tree's.
    private const int TreesPerSubtotal = 16;

    private readonly KernelContext context;
    private readonly KernelKey key;
    private readonly Accumulators values;
    private readonly TeamExchange exchange;
    private readonly BufferMemory output;
    private readonly BufferMemory? input;

    private FoldKernel(KernelContext context, KernelKey key)
    {
        (this.context, this.key, values) = (context, key, new Accumulators(context, key.Reducer));
        exchange = new TeamExchange(Code, context.Target.SubgroupSize);
        output = key.Product == Product.Partials ? Code.Buffer("partials", Reducer.Partial.Size) : Code.Buffer("results", Reducer.Result.Size);
        input = key.Input == Input.Map ? null : Code.Buffer("source", InputLayout.Size);
    }

    private KernelBuilder Code => context.Code;

    private Reducer Reducer => key.Reducer;

    private HostLayout InputLayout => key.Input == Input.Partials ? Reducer.Partial : Reducer.Element;

    // Its loads are independent, so they are all in flight at once. Users' functions are inlined for each, so those get fewer.
    private int TreeSize => Reducer.Slots.Count > 4 ? 2 : Reducer.Slots.Count > 2 || Reducer.HasFunction || key.Input == Input.Map ? 4 : 8;

    public static void Build(KernelContext context, KernelKey key) => new FoldKernel(context, key).Build();

    private void Build()
    {
        var share = Share.Find(Code, key, new PassArguments(Code, Reducer));
        if (key.Sharing == Sharing.Sweeps)
        {
            Sweep(share);
            return;
        }

        var total = key.FixedLength > 0 ? FoldRecord(share.Output) : key.Weaves ? FoldWoven(share) : CombineTeam(Fold(share), share.Width);
        Code.If(key.HasTeams ? share.IsActive & share.Column.EqualTo(0) : true, () => Write(share.Output, total));
    }

    private Expression[] Read(Expression index) => values.Read(key.Input, input, index);

    private void Write(Expression index, Expression[] total) => values.Write(key.Product == Product.Partials, output, index, total);

    private Expression[] Fold(Share share)
    {
        var row = RowsOf(share);
        int strands = key.Strands, tree = strands > 1 ? 2 : TreeSize;
        var treeRows = Code.Let("treeRows", share.Rows & -(tree * strands));
        var totals = FoldTrees(treeRows, tree * strands, strands, first =>
        {
            if (strands == 1)
                return [values.Tree(0, tree, i => row(first + i))];
            var start = Code.Let("record", ((share.Start + (first * share.Width)) >> int.Log2(strands)) + share.Column);
            var records = Enumerable.Range(0, tree).Select(i => ReadRecord(start + (i * share.Width), strands)).ToArray();
            return [.. Enumerable.Range(0, strands).Select(strand => values.Tree(0, tree, i => records[i][strand]))];
        });
        return values.Combine(values.Tree(0, strands, strand => totals[strand]), FoldRest(share, treeRows, row));
    }

    // A team that must keep order gives each lane an unbroken stretch. Otherwise neighbours read neighbouring elements.
    private Func<Expression, Expression[]> RowsOf(Share share)
    {
        bool inStretches = key.HasTeams && !Reducer.Commutes;
        var offset = inStretches ? (share.Column * share.Rows) + Ops.Min(share.Column, share.Leftover) : share.Column;
        Expression first = Code.Let("first", share.Start + offset), stride = inStretches ? 1 : share.Width;
        return row => Read(first + (row * stride));
    }

    // Gives each strand's total.
    private Variable[][] FoldTrees(Expression rows, int step, int strands, Func<Expression, Expression[][]> trees)
    {
        Variable[][] Start(string name) => [.. Enumerable.Range(0, strands).Select(_ => values.Declare(name, values.Identity))];
        void Append(Variable[][] accumulators, Expression[][] added)
        {
            for (int strand = 0; strand < strands; strand++)
                values.Append(accumulators[strand], added[strand]);
        }

        Code.Comment("Fold whole trees of rows, a few to each subtotal.");
        var totals = Start("total");
        int blockRows = step * TreesPerSubtotal;
        Code.For("block", 0, rows, blockRows, block =>
        {
            var subtotals = Start("subtotal");
            Code.For("row", block, Code.Let("end", Ops.Min(block + blockRows, rows)), step, row => Append(subtotals, trees(row)));
            Append(totals, subtotals);
        });
        return totals;
    }

    private Variable[] FoldRest(Share share, Expression firstRow, Func<Expression, Expression[]> row)
    {
        Code.Comment("Fold the remaining rows, and the partial one.");
        var rest = values.Declare("rest", values.Identity);
        Code.For("row", firstRow, share.Rows, 1, next => values.Append(rest, row(next)));
        Code.If(share.Column < share.Leftover, () => values.Append(rest, row(share.Rows)));
        return rest;
    }

    // Each step joins the neighbours within two rows, and packs both rows' results into one. A lane's low bits then say which row it holds.
    private Expression[] FoldWoven(Share share)
    {
        int rows = Math.Min(Reducer.Slots.Count == 1 ? 8 : 4, key.Workgroup);
        Expression[] Weave(Expression first, int count)
        {
            if (count == 1)
                return Read(share.Start + (first * share.Width) + share.Column);
            int distance = count / 2;
            var (earlier, later) = (Weave(first, distance), Weave(first + distance, distance));
            var holdsLater = Code.Let("holdsLater", (share.Column & distance).NotEqualTo(0));
            var other = exchange.Shuffle(values.Select(holdsLater, earlier, later), self => self ^ distance);
            return values.Combine(values.Select(holdsLater, other, earlier), values.Select(holdsLater, later, other));
        }

        var treeRows = Code.Let("treeRows", share.Rows & -rows);
        var total = FoldTrees(treeRows, rows, strands: 1, first =>
        {
            var tree = values.Declare("tree", Weave(first, rows));
            void Join(Expression distance) => values.Append(tree, exchange.Shuffle(tree, self => self ^ distance));
            exchange.ForEachDistance(rows, key.Workgroup, Join);
            exchange.ForEachDistance(1, rows, Join);
            return [tree];
        })[0];

        var rest = share with { Start = share.Start + (treeRows * share.Width), Rows = share.Rows - treeRows };
        return values.Combine(total, CombineTeam(FoldRest(rest, 0, RowsOf(rest)), share.Width));
    }

    private void Sweep(Share share)
    {
        var sweep = new ColumnSweep(Code, share, Reducer.Slots);
        void Append(Expression row, int count, Action<Expression>? beforeVector = null) => sweep.ForEachColumn(
            column => sweep.Set(column, values.Combine(sweep.Get(column), values.Tree(0, count, i => Read(sweep.IndexOf(row + i, column))))), beforeVector);

        // A tree's rows are read side by side, which a processor does not foresee when they are short.
        void Foresee(Expression row, Expression column)
        {
            for (int i = 0; i < TreeSize && context.Target.IsSimd; i++)
                Code.Add(new Prefetch(new Address(input!, StorageType.UInt8, sweep.IndexOf(row + TreeSize + i, column), InputLayout.Size)));
        }

        sweep.ForEachColumn(column => sweep.Set(column, values.Identity));
        var treeRows = Code.Let("treeRows", share.Rows & -TreeSize);
        Code.For("row", 0, treeRows, TreeSize, row => Append(row, TreeSize, column => Foresee(row, column)));
        Code.For("row", treeRows, share.Rows, 1, row => Append(row, 1));
        sweep.ForEachColumn(column =>
        {
            var total = values.Declare("total", sweep.Get(column));
            Code.If(share.Column + column < share.Leftover, () => values.Append(total, Read(sweep.IndexOf(share.Rows, column))));
            Write(share.Output + column, total);
        });
    }

    // A short slab read as one record, which vector lanes do with wide loads and shuffles in place of gathers.
    private Expression[] FoldRecord(Expression slab)
    {
        var items = ReadRecord(slab, key.FixedLength);

        // With the identity as on every other route, so that a sum of negative zeros is the same on all.
        return values.Combine(values.Identity, values.Tree(0, items.Length, i => items[i]));
    }

    // The input is seen as records of so many elements.
    private Expression[][] ReadRecord(Expression record, int length)
    {
        var element = InputLayout;
        int leaves = element.Offsets.Count;
        var type = new StructType(new TypeName("Record", ""), [], [new StructField("Item", element.Type)], length);
        int[] offsets = new int[length * leaves];
        for (int i = 0; i < offsets.Length; i++)
            offsets[i] = (i / leaves * element.Size) + element.Offsets[i % leaves];

        Expression[] scalars = [.. context.Linker.Load(new HostLayout(type, element.Size * length, offsets), input!, record).Scalars];
        Expression[] Item(int i) => scalars[(i * leaves)..((i + 1) * leaves)];
        return [.. Enumerable.Range(0, length).Select(i => key.Input == Input.Partials ? Item(i) : values.Lift(Item(i), (record * length) + i))];
    }

    // Only the team's first lane ends with its operands in order.
    private Expression[] CombineTeam(Expression[] own, Expression width)
    {
        if (!key.HasTeams || key.Workgroup == 1)
            return own;
        Code.Comment("Combine across the team.");
        var total = values.Declare("teamTotal", own);
        exchange.ForEachDistance(1, exchange.Subgroup == 1 ? 1 : Ops.Min(width, exchange.Subgroup),
            distance => values.Append(total, exchange.Shuffle(total, self => self ^ distance)));
        if (exchange.Subgroup < key.Workgroup)
            exchange.ForEachDistance(exchange.Subgroup, width, distance => values.Append(total, exchange.Share(total, self => self ^ distance)));
        return total;
    }
}
