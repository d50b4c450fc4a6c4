using System.Numerics;
using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Linking;
using KernelDsl.Codegen.Portable;
using KernelDsl.Runtime;

namespace KernelDsl.Fourier;

/// <summary>Inlines C# into a pass: the user's hooks, which a launch passes in the order load, filter, store, and Half's conversions.</summary>
internal sealed class HookCalls(KernelContext context, PassCode pass)
{
    private int FilterIndex => pass.Pass.Source.IsHook ? 1 : 0;

    private int StoreIndex => FilterIndex + (pass.Pass.CallsFilter ? 1 : 0);

    public ComplexValue Load(Position index)
    {
        var loaded = Call(0, pass.Pass.Source, index);
        return pass.Pass.Source.IsHalf ? Widen(loaded) : Named(loaded);
    }

    public ComplexValue Filter(Position index, ComplexValue value) =>
        Named(Call(FilterIndex, pass.Pass.Sink, index, Data(ElementKind.Complex, value)));

    public void Store(Position index, ComplexValue value) => Call(StoreIndex, pass.Pass.Sink, index, Data(pass.Pass.Sink.Kind, value));

    /// <summary>From the bits of one half, or of two.</summary>
    public ComplexValue Widen(IReadOnlyList<Expression> halves)
    {
        var stored = new DataValue(HalfComplex, Let([halves[0], halves.Count > 1 ? halves[1] : 0]));
        return Named([.. context.Linker.CallMember(HalfComplex, "op_Implicit", stored).Scalars.Take(halves.Count)]);
    }

    public IReadOnlyList<Expression> Narrow(ComplexValue value) =>
        Let(context.Linker.CallMember(HalfComplex, "op_Explicit", Data(ElementKind.Complex, value)).Scalars);

    private static PortableType HalfComplex => HostLayouts.Of<ComplexH>().Type;

    private IReadOnlyList<Expression> Call(int hook, Port port, Position index, params DataValue[] values)
    {
        var at = pass.Code.Declare("i", pass.Name("at", index).Value);
        var (block, start) = (pass.Code.Statements, pass.Code.Statements.Count);
        var result = context.Linker.Call(context.Hook(hook), [DataValue.Of(at), .. values]);
        if (pass.Ahead is { } ahead)
            HookPrefetches.Of(block[start..], at, at + ahead(port)).ForEach(pass.Code.Add);
        return result.Scalars;
    }

    private DataValue Data(ElementKind kind, ComplexValue value) => kind switch
    {
        ElementKind.Real => DataValue.Of(pass.Code.Let("x", value.Re.ToExpression(pass.Real))),
        ElementKind.HalfReal => new(HostLayouts.Of<Half>().Type, [Narrow(value)[0]]),
        ElementKind.HalfComplex => new(HalfComplex, Narrow(value)),
        _ => new((pass.Real == ScalarType.Float32 ? HostLayouts.Of<ComplexF>() : HostLayouts.Of<Complex>()).Type, Let(pass.Parts(value))),
    };

    private ComplexValue Named(IReadOnlyList<Expression> scalars)
    {
        var parts = Let(scalars);
        return parts.Length == 1 ? new(pass.Term(parts[0])) : pass.Complex(parts);
    }

    private Expression[] Let(IReadOnlyList<Expression> scalars) => [.. scalars.Select(scalar => pass.Code.Declare("z", scalar))];
}
