using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Linking;
using KernelDsl.Runtime;

namespace KernelDsl.Reductions;

/// <summary>A user's associative function. Its identity is the parameter.</summary>
internal sealed class FunctionReducer(HostLayout layout)
    : Reducer("Aggregate", layout, layout, [.. Leaves.Of(layout.Type).Select(leaf => leaf.Kind.Storage().Value())])
{
    private readonly List<Leaf> leaves = Leaves.Of(layout.Type);

    public override bool Commutes => false;

    public override bool HasFunction => true;

    public override int ParameterBytes => Element.Size;

    public override Expression[] Identity() => ToSlots(Linker.FromArguments("identity", Element, PassArguments.Bytes).Scalars);

    public override Expression[] Lift(KernelContext context, IReadOnlyList<Expression> element, Expression index) => ToSlots(element);

    public override Expression[] Combine(KernelContext context, Expression[] left, Expression[] right) => ToSlots(context.Linker.Call(
        context.Hook(0), new DataValue(Element.Type, Finish(context, left)), new DataValue(Element.Type, Finish(context, right))).Scalars);

    public override Expression[] Finish(KernelContext context, Expression[] total) =>
        [.. total.Select((slot, i) => leaves[i].Kind.Scalar() == ScalarType.Bool ? slot.NotEqualTo(0) : slot)];

    private static Expression[] ToSlots(IReadOnlyList<Expression> scalars) => [.. scalars.Select(Numbers.FromBool)];
}
