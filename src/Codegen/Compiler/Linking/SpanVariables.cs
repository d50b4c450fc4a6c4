using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Linking;

/// <summary>Declares, reads and writes the span variables that are reassigned, as when two tiles swap roles in each round of a loop.</summary>
internal sealed class SpanVariables(LinkContext context)
{
    // Each round passes a memory on by one variable at least, so only memory that the loop itself allocates needs more.
    private const int MaxRounds = 8;

    private readonly List<SpanPlace> all = [];

    public SpanPlace Declare(string name, PortableType type, LinkValue initial)
    {
        var code = context.Code;
        var place = new SpanPlace(
            type, name, code.Declare($"{name}_which", 0), code.Declare($"{name}_start", (initial as SpanValue)?.Start ?? 0),
            code.Declare($"{name}_length", (initial as SpanValue)?.Length ?? 0));
        all.Add(place);
        if (initial is not SpanValue span)
            Write(place, initial);
        else if (span.Source is not null)
            place.Sources.Add(span.Source);
        return place;
    }

    public LinkValue Read(SpanPlace place)
    {
        var span = new SpanValue(
            place.Name, ((HandleType)place.Type).Element, place.Sources.FirstOrDefault(), context.Fix(place.Start), context.Fix(place.Length));
        return place.Sources.Count < 2 ? span : new ChosenValue(context.Fix(place.Which), [.. place.Sources.Select(source => span with { Source = source })]);
    }

    public void Write(SpanPlace place, LinkValue value)
    {
        var which = context.Fix(Values.Property(value, option => IndexOf(place, Values.As<SpanValue>(option).Source)));
        var start = context.Fix(Values.Property(value, option => ((SpanValue)option).Start));
        var length = context.Fix(Indexing.Length(value));
        context.Code.Assign(place.Which, which);
        context.Code.Assign(place.Start, start);
        context.Code.Assign(place.Length, length);
    }

    /// <summary>Links a loop until it gives no outer variable a new memory, which the code before that assignment did not allow for.</summary>
    public IReadOnlyList<Statement> Settle(Action linkLoop)
    {
        int outer = all.Count;
        for (int round = 0; round < MaxRounds; round++)
        {
            int known = Memories();
            var loop = context.Code.Collect(linkLoop);
            all.RemoveRange(outer, all.Count - outer);
            if (Memories() == known)
                return loop;
        }

        throw context.Error("A span that is declared outside a loop is given memory that is allocated inside it. Allocate that before the loop");

        int Memories() => all.Sum(place => place.Sources.Count);
    }

    private int IndexOf(SpanPlace place, SpanSource? source)
    {
        if (source is null || place.Sources.Contains(source))
            return Math.Max(place.Sources.IndexOf(source!), 0);

        // An inline array's place may depend on values that last only to the end of the block.
        if (source is InlineArraySource && place.Sources.Count > 0)
            throw context.Error($"The span '{place.Name}' cannot be pointed at another inline array. Choose with ?: in a new variable");
        place.Sources.Add(source);
        return place.Sources.Count - 1;
    }
}
