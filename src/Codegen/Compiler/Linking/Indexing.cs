using System.Numerics;
using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Linking;

/// <summary>Finds elements of buffers, spans and inline arrays, and checks the indices.</summary>
internal static class Indexing
{
    public static Expression Length(LinkValue target) => Values.Property(target, value => value switch
    {
        BufferValue buffer => buffer.Memory.Length!,
        SpanValue span => span.Length,
        _ => (Values.TypeOf(value) as StructType ?? throw Values.Unexpected(value, "something with a length")).InlineLength,
    });

    public static Expression Size(LinkContext context, LinkValue target, Expression axis) => context.Fix(Values.Property(target, value =>
    {
        var buffer = Values.As<BufferValue>(value);
        var fromStart = context.Fix(Ops.Select(axis < 0, axis + buffer.Sizes.Count, axis));
        if (fromStart is Constant known && known.Bits >= (ulong)buffer.Sizes.Count)
            throw context.Host.WrongRank(buffer, (int)Math.Max(((Constant)axis).Integer + 1, -((Constant)axis).Integer), context.Code.Position);
        context.RequireIndex(fromStart, buffer.Sizes.Count, $"the axes of {buffer.Memory.Name}");
        return Values.Property(new ChosenValue(fromStart, [.. buffer.Sizes.Select(DataValue.Of)]), size => ((DataValue)size).Scalars[0]);
    }));

    /// <summary>An element. <paramref name="trustsTables"/> leaves out the check on a constant table.</summary>
    public static LinkValue Element(LinkContext context, LinkValue target, Expression[] indices, bool trustsTables)
    {
        bool isChecked = context.IsChecked && !(trustsTables && target is SpanValue { Source: ArraySource { Cells: [{ Memory: TableMemory }, ..] } });
        var index = indices[0];
        if (indices.Length == 1)
        {
            if (isChecked)
                context.RequireIndex(index, context.Fix(Length(target)), NameOf(target));
            return Locate(context, target, index, isChecked);
        }

        for (int axis = 0; axis < indices.Length; axis++)
        {
            var size = context.Fix(Values.Property(target, value => Values.As<BufferValue>(value) is var buffer && buffer.Sizes.Count == indices.Length
                ? buffer.Sizes[axis]
                : throw context.Host.WrongRank(buffer, indices.Length, context.Code.Position)));
            context.RequireIndex(indices[axis], size, FormattableString.Invariant($"{NameOf(target)} (axis {axis})"));
            if (axis > 0)
                index = (index * size) + indices[axis];
        }

        return Locate(context, target, context.Fix(index), isChecked);
    }

    public static LinkValue Slice(LinkContext context, LinkValue target, Expression start, Expression? length)
    {
        var whole = context.Fix(Length(target));
        var rest = context.Fix(whole - start);
        if (context.IsChecked)
        {
            var fits = Unsigned(start) <= Unsigned(whole);
            context.Require(
                length is null ? fits : fits & (Unsigned(length) <= Unsigned(rest)),
                FaultKind.InvalidArgument,
                $"A slice reaches outside the span {NameOf(target)}.");
        }

        return Narrow(target);

        LinkValue Narrow(LinkValue value) => value switch
        {
            ChosenValue chosen => chosen with { Options = [.. chosen.Options.Select(Narrow)] },
            _ => Values.As<SpanValue>(value) with { Start = context.Fix(((SpanValue)value).Start + start), Length = length ?? rest },
        };
    }

    /// <summary>Whether one span starts before another. The answer matters only if they share their memory.</summary>
    public static Expression Precedes(LinkValue first, LinkValue second) => Start(first) < Start(second);

    private static Expression Start(LinkValue target) => Values.Property(target, value => Values.As<SpanValue>(value).Start);

    private static Expression Unsigned(Expression value) => value.ConvertTo(ScalarType.UInt32);

    private static string NameOf(LinkValue target) => target switch
    {
        BufferValue buffer => buffer.Memory.Name,
        SpanValue span => span.Name,
        ChosenValue chosen => string.Join(" or ", chosen.Options.Select(NameOf).Distinct()),
        _ => $"the inline array {Leaves.NameOf(Values.TypeOf(target))}",
    };

    private static LinkValue Locate(LinkContext context, LinkValue target, Expression index, bool isChecked)
    {
        switch (target)
        {
            case BufferValue buffer:
                return Storage.BufferElement(buffer.Layout, buffer.Memory, index, isChecked);
            case ChosenValue chosen:
                return chosen with { Options = [.. chosen.Options.Select(option => Locate(context, option, index, isChecked))] };
            case SpanValue { Source: ArraySource arrays } span:
                var at = context.Fix(span.Start + index);
                return new CellPlace(span.Element, [.. arrays.Cells.Select(cell => cell with { Index = at, IsChecked = isChecked })]);
            case SpanValue { Source: InlineArraySource inline } span:
                return Locate(context, inline.Array, context.Fix(span.Start + index), isChecked);
            case SpanValue empty:
                return Storage.Local(context, empty.Name, Values.Zero(empty.Element), isTemporary: true);
            default:
                return InlineElement(context, target, index, isChecked);
        }
    }

    private static LinkValue InlineElement(LinkContext context, LinkValue array, Expression index, bool isChecked)
    {
        var type = (StructType)Values.TypeOf(array);
        var element = type.Fields[0].Type;
        int width = Leaves.Count(element);
        if (index is Constant || type.InlineLength == 1)
            return Values.Part(array, element, index is Constant known && known.Bits < (ulong)type.InlineLength ? (int)known.Bits * width : 0);
        if (array is not CellPlace { Cells: [MemoryCell, ..] cells })
            return new ChosenValue(index, [.. Enumerable.Range(0, type.InlineLength).Select(i => Values.Part(array, element, i * width))]);

        var found = new Cell[width];
        var indices = new Dictionary<(int Outer, int Inner), Expression>();
        for (int i = 0; i < width; i++)
        {
            var cell = (MemoryCell)cells[i];
            int step = ((MemoryCell)cells[width + i]).Offset - cell.Offset;
            int unit = (int)BigInteger.GreatestCommonDivisor(cell.Stride, step);
            var scale = (Outer: cell.Stride / unit, Inner: step / unit);
            if (!indices.TryGetValue(scale, out var combined))
            {
                if (cell.Memory is BufferMemory && scale.Outer > 1)
                {
                    context.Require(cell.Index < int.MaxValue / scale.Outer, FaultKind.InvalidArgument,
                        $"An inline array lies too far into {cell.Memory.Name} to be indexed. Work on slices of the buffer.");
                }

                indices[scale] = combined = context.Fix((cell.Index * scale.Outer) + (index * scale.Inner));
            }

            found[i] = cell with { Index = combined, Stride = unit, IsChecked = cell.IsChecked || isChecked };
        }

        return new CellPlace(element, found);
    }
}
