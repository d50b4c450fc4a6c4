using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Linking;
using KernelDsl.Runtime;

namespace KernelDsl.Reductions;

/// <summary>
/// ArgMin and ArgMax. An accumulator is a value with its flat index, and the lower index settles a tie, so the order of combining
/// does not matter. The parameters are each <see cref="AxisRun"/>, which turn the winner's flat index into one along the reduced axes.
/// </summary>
internal sealed class PositionReducer(BinaryOperator extreme, HostLayout layout, int runs)
    : Reducer($"Arg{extreme}", layout, HostLayouts.Of<int>(), [Numbers.Slot(layout.Type), ScalarType.Int32])
{
    public override bool AllowsEmpty => false;

    public override int ParameterBytes => runs * AxisRun.Bytes;

    public static PositionReducer Create(BinaryOperator extreme, HostLayout layout, Type type, int runs) =>
        Numbers.IsNumber(layout.Type) && !Numbers.IsBool(layout.Type)
            ? new PositionReducer(extreme, layout, runs)
            : throw new ArgumentException($"{type} has no order for Arg{extreme} to go by. Pass a count and a lambda that gives a number for each index.");

    public override Expression[] Identity() => [extreme.Identity(Slots[0]), int.MaxValue];

    public override Expression[] Lift(KernelContext context, IReadOnlyList<Expression> element, Expression index) =>
        [Numbers.Widen(context, Element.Type, element[0]), index];

    public override Expression[] Combine(KernelContext context, Expression[] left, Expression[] right)
    {
        Expression a = left[0], b = right[0], isEarlier = right[1] < left[1];
        var wins = (extreme == BinaryOperator.Min ? b < a : b > a) | (b.EqualTo(a) & isEarlier);
        if (a.Type.IsFloat())
            wins |= b.NotEqualTo(b) & (a.EqualTo(a) | isEarlier);
        wins = context.Code.Let("wins", wins);
        return [Ops.Select(wins, b, a), Ops.Select(wins, right[1], left[1])];
    }

    public override Expression[] Finish(KernelContext context, Expression[] total)
    {
        Expression position = 0;
        for (int run = runs - 1; run >= 0; run--)
        {
            int offset = PassArguments.Bytes + (run * AxisRun.Bytes);
            Argument length = new("axisLength", ScalarType.Int32, offset), stride = new("axisStride", ScalarType.Int32, offset + sizeof(int));
            position = (position * length) + (total[1] / stride % length);
        }

        return [position];
    }
}
