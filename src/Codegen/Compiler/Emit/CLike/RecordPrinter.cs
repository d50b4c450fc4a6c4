using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.CLike;

/// <summary>Prints loads and stores of records, as vectors where they are aligned.</summary>
internal sealed class RecordPrinter(PrintContext context, KernelFrame frame, ExpressionPrinter expressions, Action<Declare> declare)
{
    private const string Components = "xyzw";

    public void Load(LoadRecord record, SourceWriter output)
    {
        var pieces = Pieces(record.Address, record.Targets.Count);
        var address = pieces.Count > 1 ? WithPlainIndex(record.Address) : record.Address;
        foreach (var (start, width) in pieces)
        {
            if (width == 1)
            {
                declare(new Declare(record.Targets[start], new Load(address.Plus(start))));
                continue;
            }

            string element = expressions.Element(address.Plus(start), width), vector = context.Namer.Local("loaded");
            output.Line($"{context.Dialect.NameOf(address.Type, width)} {vector} = {element};");
            var parts = record.Targets.Skip(start).Take(width)
                .Select((target, i) => $"{context[target] = context.Namer.Local(target.Name)} = {vector}.{Components[i]}");
            var type = address.Type.Value();
            string precise = record.Targets.Any(context.Source.Mutable.Contains) ? context.Precise(type) : "";
            output.Line($"{precise}{context.Dialect.NameOf(type)} {string.Join(", ", parts)};");
        }
    }

    public void Store(StoreRecord record, SourceWriter output)
    {
        var pieces = Pieces(record.Address, record.Values.Count);
        var address = pieces.Count > 1 ? WithPlainIndex(record.Address) : record.Address;

        // A value must not see an earlier piece's store.
        var values = record.Values.Select((value, i) => i >= pieces[0].Width && Walk.Any(value, node => node is Load) ? Named("stored", value) : value)
            .ToList();
        foreach (var (start, width) in pieces)
        {
            var value = width == 1
                ? expressions.Narrowed(address.Type, values[start])
                : context.Apply(
                    string.Format(null, context.Dialect.VectorConstructor, context.Dialect.NameOf(address.Type, width), Holes(width)),
                    [.. values.Skip(start).Take(width).Select(expressions.Assigned)]);
            output.Line($"{expressions.Element(address.Plus(start), width)} = {value};");
        }
    }

    private static string Holes(int width) => width == 2 ? "{0}, {1}" : "{0}, {1}, {2}, {3}";

    private List<(int Start, int Width)> Pieces(Address address, int count)
    {
        var pieces = new List<(int Start, int Width)>();
        for (int start = 0; start < count; start += pieces[^1].Width)
            pieces.Add((start, WidthAt(address.Plus(start), count - start)));
        return pieces;
    }

    private int WidthAt(Address address, int count) => address.Memory switch
    {
        BufferMemory buffer when address.Type.Size() >= 4 && frame.AllowsVectors(buffer) => context.Alignment.Width(address, count),
        SharedMemory array when context.Alignment.Width(array) is var width && context.Alignment.Width(address, count) >= width => width,
        _ => 1,
    };

    private Address WithPlainIndex(Address address) =>
        address.Index is Variable or Constant or Argument ? address : address with { Index = Named("at", address.Index) };

    private Variable Named(string name, Expression value)
    {
        var variable = new Variable(name, value.Type);
        declare(new Declare(variable, value));
        return variable;
    }
}
