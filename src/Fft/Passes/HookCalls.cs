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
        var loaded = context.Linker.Call(context.Hook(0), Index(index)).Scalars;
        return pass.Pass.Source.IsHalf ? Widen(loaded) : Named(loaded);
    }

    public ComplexValue Filter(Position index, ComplexValue value) =>
        Named(context.Linker.Call(context.Hook(FilterIndex), Index(index), Data(ElementKind.Complex, value)).Scalars);

    public void Store(Position index, ComplexValue value) =>
        context.Linker.Call(context.Hook(StoreIndex), Index(index), Data(pass.Pass.Sink.Kind, value));

    /// <summary>From the bits of one half, or of two.</summary>
    public ComplexValue Widen(IReadOnlyList<Expression> halves)
    {
        var stored = new DataValue(HalfComplex, Let([halves[0], halves.Count > 1 ? halves[1] : 0]));
        return Named([.. context.Linker.CallMember(HalfComplex, "op_Implicit", stored).Scalars.Take(halves.Count)]);
    }

    public IReadOnlyList<Expression> Narrow(ComplexValue value) =>
        Let(context.Linker.CallMember(HalfComplex, "op_Explicit", Data(ElementKind.Complex, value)).Scalars);

    private static PortableType HalfComplex => HostLayouts.Of<ComplexH>().Type;

    private DataValue Index(Position index) => DataValue.Of(pass.Code.Let("i", pass.Name("at", index).Value));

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
