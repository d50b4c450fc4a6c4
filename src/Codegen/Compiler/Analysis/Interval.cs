using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Analysis;

/// <summary>Bounds on an Int32, both inclusive.</summary>
internal readonly record struct Interval(long Least, long Greatest)
{
    public static Interval Any => new(int.MinValue, int.MaxValue);

    /// <summary>The bounds of an expression, given those of its variables. Anything that may wrap round is <see cref="Any"/>.</summary>
    public static Interval Of(Expression expression, Int3 workgroupSize, Func<Variable, Interval> ofVariable)
    {
        var bounds = expression switch
        {
            _ when expression.Type != ScalarType.Int32 => Any,
            Constant e => new(e.Integer, e.Integer),
            Variable e => ofVariable(e),
            Builtin { Kind: BuiltinKind.LocalId } e => new(0, workgroupSize[e.Axis] - 1),
            Builtin { Kind: BuiltinKind.LocalIndex } => new(0, workgroupSize.Product - 1),
            Builtin { Kind: not BuiltinKind.GlobalId } => new(0, int.MaxValue),
            Load { Address.Type: StorageType.UInt8 } => new(0, byte.MaxValue),
            Select e when (Inner(e.WhenTrue), Inner(e.WhenFalse)) is var (a, b) => new(Math.Min(a.Least, b.Least), Math.Max(a.Greatest, b.Greatest)),
            Binary e => Combine(e.Operator, Inner(e.Left), Inner(e.Right)),
            _ => Any,
        };
        return bounds.Least < int.MinValue || bounds.Greatest > int.MaxValue ? Any : bounds;

        Interval Inner(Expression operand) => Of(operand, workgroupSize, ofVariable);
    }

    private static Interval Combine(BinaryOperator op, Interval a, Interval b) => op switch
    {
        BinaryOperator.Add => new(a.Least + b.Least, a.Greatest + b.Greatest),
        BinaryOperator.Subtract => new(a.Least - b.Greatest, a.Greatest - b.Least),
        BinaryOperator.Min => new(Math.Min(a.Least, b.Least), Math.Min(a.Greatest, b.Greatest)),
        BinaryOperator.Max => new(Math.Max(a.Least, b.Least), Math.Max(a.Greatest, b.Greatest)),
        BinaryOperator.And when b.Least >= 0 => new(0, b.Greatest),
        BinaryOperator.And when a.Least >= 0 => new(0, a.Greatest),
        _ when a.Least < 0 || b.Least < 0 => Any,
        BinaryOperator.Multiply => new(a.Least * b.Least, a.Greatest * b.Greatest),
        BinaryOperator.Divide when b.Least > 0 => new(a.Least / b.Greatest, a.Greatest / b.Least),
        BinaryOperator.Remainder when b.Least > 0 => new(0, Math.Min(a.Greatest, b.Greatest - 1)),
        BinaryOperator.ShiftLeft when b.Greatest < 32 => new(a.Least << (int)b.Least, a.Greatest << (int)b.Greatest),
        BinaryOperator.ShiftRight when b.Greatest < 32 => new(a.Least >> (int)b.Greatest, a.Greatest >> (int)b.Least),
        _ => Any,
    };
}
