using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Linking;

/// <summary>Links a print into an append to the <see cref="PrintLog"/>.</summary>
internal static class PrintLinker
{
    public static DataValue Print(LinkContext context, IReadOnlyList<string> texts, DataValue[] values)
    {
        var code = context.Code;
        Primitive[] kinds = [.. values.Select(value =>
            (value.Type as PrimitiveType)?.Kind ?? throw context.Error($"A {Leaves.NameOf(value.Type)} cannot be printed. Print its fields"))];
        var words = new List<Expression> { (uint)context.Host.AddPrintFormat(new PrintFormat(texts, kinds)) };
        foreach (var (kind, value) in kinds.Zip(values.Select(value => value.Scalars[0])))
        {
            if (value.Type.IsWide())
                words.AddRange([HostBytes.Piece(kind, value, 0, 4), HostBytes.Piece(kind, value, 4, 4)]);
            else
                words.Add(kind == Primitive.Boolean ? HostBytes.ToBits(kind, value) : value.BitcastTo(ScalarType.UInt32));
        }

        var counter = new Address(context.PrintBuffer, StorageType.UInt32, 0);
        var start = code.Atomic(AtomicOperator.Add, counter, words.Count);
        code.If(
            start < PrintLog.Words - words.Count,
            () =>
            {
                for (int i = 0; i < words.Count; i++)
                    code.Store(counter with { Index = start.ConvertTo(ScalarType.Int32), Offset = 1 + i }, words[i]);
            },
            () => code.Atomic(AtomicOperator.Min, counter, 1 << 30)); // The count must not wrap round onto earlier records.
        return DataValue.Void;
    }
}
