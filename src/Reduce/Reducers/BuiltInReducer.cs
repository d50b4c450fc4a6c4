using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Linking;
using KernelDsl.Codegen.Portable;
using KernelDsl.Runtime;

namespace KernelDsl.Reductions;

/// <summary>One of the IR's operators, on a number or on each component of a vector; or the product of complex numbers.</summary>
internal sealed class BuiltInReducer : Reducer
{
    private readonly BinaryOperator op;
    private readonly PortableType[] numbers;

    private BuiltInReducer(BinaryOperator op, HostLayout layout, PortableType[] numbers)
        : base(NameOf(op), layout, layout, Array.ConvertAll(numbers, Numbers.Slot)) => (this.op, this.numbers) = (op, numbers);

    public override bool AllowsEmpty => op is not (BinaryOperator.Min or BinaryOperator.Max);

    private bool IsComplexProduct => op == BinaryOperator.Multiply && Numbers.IsComplex(Element.Type);

    public static BuiltInReducer Create(BinaryOperator op, HostLayout layout, Type type) =>
        Applies(op, layout.Type) || (op == BinaryOperator.Multiply && Numbers.IsComplex(layout.Type))
            ? new BuiltInReducer(op, layout, Numbers.In(layout.Type))
            : throw new ArgumentException(
                $"{NameOf(op)} is not built in for {type}. Give an identity and a function to Reduce.Aggregate or to Scan, or map to another type.");

    public override Expression[] Identity() => IsComplexProduct
        ? [Constant.Of(Slots[0], 1), Constant.Of(Slots[0], 0)]
        : Each(i => op.Identity(Slots[i]));

    public override Expression[] Lift(KernelContext context, IReadOnlyList<Expression> element, Expression index) =>
        Each(i => Numbers.Widen(context, numbers[i], element[i]));

    public override Expression[] Combine(KernelContext context, Expression[] left, Expression[] right) => IsComplexProduct
        ? [(left[0] * right[0]) - (left[1] * right[1]), (left[1] * right[0]) + (left[0] * right[1])]
        : Each(i => Ops.Binary(op, left[i], right[i]));

    public override Expression[] Finish(KernelContext context, Expression[] total) => Each(i => Numbers.Narrow(context, numbers[i], total[i]));

    private static string NameOf(BinaryOperator op) => op switch
    {
        BinaryOperator.Add => "Sum",
        BinaryOperator.Multiply => "Product",
        _ => op.ToString(),
    };

    private static bool Applies(BinaryOperator op, PortableType type)
    {
        if (Numbers.IsNumber(type))
            return op is BinaryOperator.And or BinaryOperator.Or or BinaryOperator.Xor ? !Numbers.Slot(type).IsFloat() : !Numbers.IsBool(type);
        return Numbers.IsVector(type)
            ? ((StructType)type).Fields.All(field => Applies(op, field.Type))
            : op == BinaryOperator.Add && Numbers.IsLinear(type);
    }

    private Expression[] Each(Func<int, Expression> make)
    {
        var values = new Expression[numbers.Length];
        for (int i = 0; i < values.Length; i++)
            values[i] = make(i);
        return values;
    }
}
