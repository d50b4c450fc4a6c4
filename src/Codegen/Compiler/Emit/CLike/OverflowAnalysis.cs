using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.CLike;

/// <summary>Finds the signed arithmetic that cannot overflow, which C's plain operators may then do.</summary>
internal sealed class OverflowAnalysis(ValidatedKernel kernel)
{
    private static readonly Bounds Any = new(int.MinValue, int.MaxValue);

    private readonly Dictionary<Expression, Bounds> known = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<Assign> safeSteps = new(ReferenceEqualityComparer.Instance);

    private readonly record struct Bounds(long Least, long Greatest)
    {
        public bool Fits => Least >= int.MinValue && Greatest <= int.MaxValue;
    }

    /// <summary>Learns from a declaration, and from the loop that counts with it, if any.</summary>
    public void Learn(Declare declare, Loop? loop)
    {
        var counter = declare.Variable;
        if (counter.Type != ScalarType.Int32)
            return;
        if (!kernel.Mutable.Contains(counter))
        {
            known[counter] = Of(declare.Value);
        }
        else if (loop is { Condition: Binary test, Step: [{ Value: Binary next } step] } && step.Variable == counter
            && counter.Equals(test.Left) && counter.Equals(next.Left) && !Walk.Assigned(loop.Body).Contains(counter)
            && Counted(Of(declare.Value), test, next) is { Fits: true } bounds)
        {
            known[counter] = bounds;
            safeSteps.Add(step);
        }
    }

    public bool IsSafe(Assign step) => safeSteps.Contains(step);

    public bool IsNatural(Expression value) => value.Type == ScalarType.Int32 && Of(value).Least >= 0;

    /// <summary>Whether this node's own operation may leave a signed type's range, or shift a negative value left.</summary>
    public bool MayOverflow(Expression value) => value.Type.IsSigned()
        && value is Binary { Operator: BinaryOperator.Add or BinaryOperator.Subtract or BinaryOperator.Multiply or BinaryOperator.ShiftLeft }
            or Unary { Operator: UnaryOperator.Negate }
        && (value.Type.IsWide() || !Exact(value).Fits);

    private Bounds? Counted(Bounds start, Binary test, Binary next)
    {
        var (end, stride) = (Of(test.Right), Of(next.Right));
        int strict = test.Operator is BinaryOperator.Less or BinaryOperator.Greater ? 1 : 0;
        return (test.Operator, next.Operator) switch
        {
            _ when stride.Least < 0 => null,
            (BinaryOperator.Less or BinaryOperator.LessOrEqual, BinaryOperator.Add) =>
                start with { Greatest = Math.Max(start.Greatest, end.Greatest - strict + stride.Greatest) },
            (BinaryOperator.Greater or BinaryOperator.GreaterOrEqual, BinaryOperator.Subtract) =>
                start with { Least = Math.Min(start.Least, end.Least + strict - stride.Greatest) },
            _ => null,
        };
    }

    private Bounds Of(Expression value) => Exact(value) is { Fits: true } bounds ? bounds : Any;

    // The bounds before any wrapping.
    private Bounds Exact(Expression value)
    {
        if (known.TryGetValue(value, out var bounds))
            return bounds;
        var size = kernel.Kernel.WorkgroupSize;
        return known[value] = value switch
        {
            Constant constant => new(constant.Integer, constant.Integer),
            Builtin { Kind: BuiltinKind.LocalId } id => new(0, size[id.Axis] - 1),
            Builtin { Kind: BuiltinKind.LocalIndex } => new(0, size.Product - 1),
            Builtin { Kind: BuiltinKind.SubgroupSize or BuiltinKind.SubgroupLane } => new(0, 128),
            Builtin { Kind: BuiltinKind.WorkgroupId or BuiltinKind.WorkgroupCount } => new(0, int.MaxValue),
            Load { Address.Type: < StorageType.Int32 } => new(short.MinValue, ushort.MaxValue),
            Unary { Operator: UnaryOperator.Negate } negation when Of(negation.Operand) is var operand => new(-operand.Greatest, -operand.Least),
            Binary binary => Combine(binary.Operator, Of(binary.Left), Of(binary.Right)),
            _ => Any,
        };
    }

    private static Bounds Combine(BinaryOperator op, Bounds a, Bounds b) => op switch
    {
        BinaryOperator.Add => new(a.Least + b.Least, a.Greatest + b.Greatest),
        BinaryOperator.Subtract => new(a.Least - b.Greatest, a.Greatest - b.Least),
        BinaryOperator.Multiply => new(
            Math.Min(Math.Min(a.Least * b.Least, a.Least * b.Greatest), Math.Min(a.Greatest * b.Least, a.Greatest * b.Greatest)),
            Math.Max(Math.Max(a.Least * b.Least, a.Least * b.Greatest), Math.Max(a.Greatest * b.Least, a.Greatest * b.Greatest))),
        BinaryOperator.ShiftLeft => a.Least >= 0 ? new(0, a.Greatest << (int)Math.Clamp(b.Greatest, 0, 31)) : new(long.MinValue, 0),
        BinaryOperator.ShiftRight when a.Least >= 0 => new(0, a.Greatest >> (int)Math.Clamp(b.Least, 0, 31)),
        BinaryOperator.Divide when a.Least >= 0 && b.Least > 0 => new(0, a.Greatest / b.Least),
        BinaryOperator.Remainder when a.Least >= 0 && b.Least > 0 => new(0, b.Greatest - 1),
        BinaryOperator.And when b.Least >= 0 => new(0, b.Greatest),
        BinaryOperator.Min => new(Math.Min(a.Least, b.Least), Math.Min(a.Greatest, b.Greatest)),
        BinaryOperator.Max => new(Math.Max(a.Least, b.Least), Math.Max(a.Greatest, b.Greatest)),
        _ => Any,
    };
}
