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
    private readonly BufferMemory output;
    private readonly BufferMemory? input;

    private FoldKernel(KernelContext context, KernelKey key)
    {
        (this.context, this.key, values) = (context, key, new Accumulators(context, key.Reducer));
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
        var total = key.FixedLength > 0 ? FoldRecord(share.Output) : Fold(share);
        if (key.HasTeams && key.Workgroup > 1)
            total = CombineTeam(total, share.Width);
        var writes = key.HasTeams ? share.IsActive & share.Column.EqualTo(0) : true;
        Code.If(writes, () => values.Write(key.Product == Product.Partials, output, share.Output, total));
    }

    private Expression[] Fold(Share share)
    {
        // A team that must keep order gives each lane an unbroken stretch. Otherwise neighbours read neighbouring elements.
        bool inStretches = key.HasTeams && !Reducer.Commutes;
        var offset = inStretches ? (share.Column * share.Rows) + Ops.Min(share.Column, share.Leftover) : share.Column;
        Expression first = Code.Let("first", share.Start + offset), stride = inStretches ? 1 : share.Width;
        Expression[] Row(Expression row) => values.Read(key.Input, input, first + (row * stride));

        Code.Comment("Fold whole trees of rows, a few to each subtotal.");
        var total = values.Declare("total", values.Identity);
        var treeRows = Code.Let("treeRows", share.Rows & -TreeSize);
        int blockRows = TreeSize * TreesPerSubtotal;
        Code.For("block", 0, treeRows, blockRows, block =>
        {
            var subtotal = values.Declare("subtotal", values.Identity);
            var end = Code.Let("end", Ops.Min(block + blockRows, treeRows));
            Code.For("row", block, end, TreeSize, row => values.Append(subtotal, values.Tree(0, TreeSize, i => Row(row + i))));
            values.Append(total, subtotal);
        });

        Code.Comment("Fold the remaining rows, and the partial one.");
        var rest = values.Declare("rest", values.Identity);
        Code.For("row", treeRows, share.Rows, 1, row => values.Append(rest, Row(row)));
        Code.If(share.Column < share.Leftover, () => values.Append(rest, Row(share.Rows)));
        return values.Combine(total, rest);
    }

    // A short slab read as one record, which vector lanes do with wide loads and shuffles in place of gathers.
    private Expression[] FoldRecord(Expression slab)
    {
        var (element, length) = (InputLayout, key.FixedLength);
        int leaves = element.Offsets.Count;
        var type = new StructType(new TypeName("Slab", ""), [], [new StructField("Item", element.Type)], length);
        int[] offsets = new int[length * leaves];
        for (int i = 0; i < offsets.Length; i++)
            offsets[i] = (i / leaves * element.Size) + element.Offsets[i % leaves];

        Expression[] scalars = [.. context.Linker.Load(new HostLayout(type, element.Size * length, offsets), input!, slab).Scalars];
        Expression[] Item(int i) => scalars[(i * leaves)..((i + 1) * leaves)];
        var total = values.Tree(0, length, i => key.Input == Input.Partials ? Item(i) : values.Lift(Item(i), (slab * length) + i));

        // As on every other route, so that a sum of negative zeros is the same on all.
        return values.Combine(values.Identity, total);
    }

    // Only the team's first lane ends with its operands in order.
    private Variable[] CombineTeam(Expression[] own, Expression width)
    {
        Code.Comment("Combine across the team.");
        var exchange = new TeamExchange(Code, context.Target.SubgroupSize);
        var total = values.Declare("teamTotal", own);
        exchange.ForEachDistance(1, exchange.Subgroup == 1 ? 1 : Ops.Min(width, exchange.Subgroup),
            distance => values.Append(total, exchange.Shuffle(total, self => self ^ distance)));
        if (exchange.Subgroup < key.Workgroup)
            exchange.ForEachDistance(exchange.Subgroup, width, distance => values.Append(total, exchange.Share(total, self => self ^ distance)));
        return total;
    }
}
