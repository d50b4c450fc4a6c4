using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Simd;

/// <summary>
/// Finds the base and offsets of a result from those of its operands. Where that takes an assumption, such as that the lanes do not
/// straddle a multiple of a divisor, the result carries it as a condition, which range and alignment often settle at compile time.
/// </summary>
internal sealed class Patterns(Lanes lanes)
{
    private readonly Integers ints = lanes.Ints;
    private readonly CodeBuilder code = lanes.Code;

    /// <summary>Both operands have a base, and one at least has offsets. Null if the result has no pattern.</summary>
    public Value? Binary(BinaryOperator op, Value left, Value right)
    {
        var type = left.Type;
        if (type == ScalarType.Bool)
            return null;
        if (op.IsComparison())
            return Compare(op, left, right);
        if (op is BinaryOperator.Add or BinaryOperator.Subtract)
        {
            int sign = op == BinaryOperator.Add ? 1 : -1;
            var start = lanes.Scalars.Binary(op, type, left.Base!, right.Base!);
            return Exact(lanes.Pattern(type, start, lanes.Each(lane => left.OffsetOf(lane) + sign * right.OffsetOf(lane))));
        }

        if (left.Offsets is null && op is BinaryOperator.Multiply or BinaryOperator.And or BinaryOperator.Or or BinaryOperator.Xor
            or BinaryOperator.Min or BinaryOperator.Max)
        {
            (left, right) = (right, left);
        }

        if (right.Offsets is not null)
            return op is BinaryOperator.Or or BinaryOperator.Xor ? Bitwise(op, left, right) : null;
        var other = right.Base!;
        return op switch
        {
            BinaryOperator.Multiply when other.IsConstant => Scale(left, (int)other.Number),
            BinaryOperator.Multiply when lanes.LikelyRowLength is > 0 and int length => When(ints.Equal(other, code.Int(length)), Scale(left, length)),
            BinaryOperator.ShiftLeft when other.IsConstant => Scale(left, 1 << (int)other.Number),
            BinaryOperator.ShiftRight => ShiftRight(left, other),
            BinaryOperator.And => (other.IsConstant ? Bitwise(op, left, right) : null) ?? And(left, other),
            BinaryOperator.Or or BinaryOperator.Xor => Bitwise(op, left, right),
            BinaryOperator.Divide or BinaryOperator.Remainder => Divide(op == BinaryOperator.Remainder, left, other),

            // A clamp seldom bites.
            BinaryOperator.Min => When(ints.Both(DoesNotWrap(left), ints.Not(ints.Less(other, Last(left), type.IsSigned()))), left),
            BinaryOperator.Max => When(ints.Both(DoesNotWrap(left), ints.Not(ints.Less(left.Base!, other, type.IsSigned()))), left),
            _ => null,
        };
    }

    public Value? Scale(Value value, int factor) =>
        Exact(lanes.Pattern(value.Type, ints.Multiply(value.Base!, code.Int(factor)), lanes.Each(lane => value.OffsetOf(lane) * factor)));

    /// <summary>The condition has a base and no offsets. Between a pattern and one value for all lanes, it bets on the pattern.</summary>
    public Value? Select(Value condition, Value whenTrue, Value whenFalse)
    {
        var test = condition.Base!;
        if (whenTrue.Base is not null && whenFalse.Base is not null && whenTrue.HasOffsets(whenFalse.Offsets))
        {
            var start = lanes.Scalars.Select(whenTrue.Type, test, whenTrue.Base, whenFalse.Base);
            return When(ints.Both(whenTrue.Condition, whenFalse.Condition), whenTrue.WithBase(start));
        }

        if (whenTrue.Type == ScalarType.Bool)
            return null;
        return whenTrue.Offsets is not null && (whenFalse.Offsets is null || whenFalse.Offsets[0] != 0) ? When(ints.Both(test, whenTrue.Condition), whenTrue)
            : whenFalse.Offsets is not null ? When(ints.Both(ints.Not(test), whenFalse.Condition), whenFalse)
            : null;
    }

    public static Value? When(Node condition, Value? value) => value is null || condition.Is(0) ? null
        : new Value(value.Type) { Base = value.Base, Offsets = value.Offsets, Span = value.Span, Condition = condition.Is(1) ? null : condition };

    private static Value? Exact(Value value) => value.Base is null ? null : value;

    // The least power of two above every offset.
    private static int Block(Value value) => value.Span == 0 ? 1 : 2 << int.Log2(value.Span);

    private static bool IsAligned(Node start, Value value) => 1L << start.Zeros > value.Span;

    private Node Last(Value value) => ints.Add(value.Base!, value.Span);

    private Node DoesNotWrap(Value value) => IsAligned(value.Base!, value) ? ints.True
        : value.Type.IsSigned() ? ints.Less(value.Base!, code.Int(int.MaxValue - value.Span + 1))
        : value.Base!.Min >= 0 ? ints.True
        : ints.Less(value.Base, code.Int(-value.Span), signed: false);

    private Value? Compare(BinaryOperator op, Value left, Value right)
    {
        if (op is BinaryOperator.NotEqual or BinaryOperator.GreaterOrEqual or BinaryOperator.LessOrEqual)
        {
            var opposite = Compare(op == BinaryOperator.NotEqual ? BinaryOperator.Equal
                : op == BinaryOperator.GreaterOrEqual ? BinaryOperator.Less : BinaryOperator.Greater, left, right);
            return opposite is null ? null : When(opposite.Condition ?? ints.True, Value.Uniform(ScalarType.Bool, ints.Not(opposite.Base!)));
        }

        if (op == BinaryOperator.Greater || (op == BinaryOperator.Equal && left.Offsets is null))
            (left, right) = (right, left);
        if (left.Offsets is not null && right.Offsets is not null)
            return null;
        if (op == BinaryOperator.Equal)
        {
            var distance = ints.Subtract(right.Base!, left.Base!);
            var apart = distance.Max < 0 ? ints.True : ints.Less(code.Int(left.Span), distance, signed: false);
            return When(apart, Value.Uniform(ScalarType.Bool, ints.False));
        }

        bool signed = left.Type.IsSigned();
        var pattern = left.Offsets is null ? right : left;
        var (all, any) = (ints.Less(Last(left), right.Base!, signed), ints.Less(left.Base!, Last(right), signed));
        bool together = IsAligned(pattern.Base!, pattern) && IsAligned(pattern == left ? right.Base! : ints.Add(left.Base!, 1), pattern);
        var agree = together ? ints.True : ints.Both(DoesNotWrap(pattern), ints.Either(all, ints.Not(any)));
        return When(agree, Value.Uniform(ScalarType.Bool, all));
    }

    // The value as a multiple of a block, plus offsets that stay inside the block.
    private static bool Separate(Value value, int block, out Node? term, out int high, out int low)
    {
        term = Integers.Split(value.Base!, out int constant);
        (high, low) = (constant & -block, constant & (block - 1));
        return (term is null || 1L << term.Zeros >= block) && low + value.Span < block;
    }

    private Node High(Node? term, int high) => term is null ? code.Int(high) : ints.Add(term, high);

    // Bits above the block come from the bases, and bits inside it from the offsets.
    private Value? Bitwise(BinaryOperator op, Value left, Value right)
    {
        for (int block = Math.Max(Block(left), Block(right)); block < 1 << 29; block *= 2)
        {
            if (Separate(left, block, out var a, out int highA, out int lowA) && Separate(right, block, out var b, out int highB, out int lowB))
            {
                var start = lanes.Scalars.Binary(op, left.Type, High(a, highA), High(b, highB));
                return Exact(lanes.Pattern(left.Type, start, lanes.Each(lane =>
                {
                    int x = lowA + left.OffsetOf(lane), y = lowB + right.OffsetOf(lane);
                    return op == BinaryOperator.And ? x & y : op == BinaryOperator.Or ? x | y : x ^ y;
                })));
            }
        }

        return null;
    }

    private Value? And(Value value, Node mask)
    {
        var start = ints.Bitwise(Op.And, value.Base!, mask);
        if (mask.IsConstant && mask.Number < 0)
            return int.IsPow2(-(int)mask.Number) ? When(StaysWithin(value, code.Int(~(int)mask.Number)), Value.Uniform(value.Type, start)) : null;
        if (mask.IsConstant && mask.Number < value.Span)
            return long.IsPow2(mask.Number + 1) && Fold(value, (int)mask.Number + 1) is { } runs ? And(runs, mask) : null;
        var isLowBits = ints.Equal(ints.Bitwise(Op.And, mask, ints.Add(mask, 1)), code.Int(0));
        return When(ints.Both(isLowBits, StaysWithin(value, mask)), value.WithBase(start));
    }

    // Whether adding the offsets carries nothing out of some low bits.
    private Node StaysWithin(Value value, Node lowBits) =>
        ints.Less(ints.Bitwise(Op.And, value.Base!, lowBits), ints.Add(lowBits, 1 - value.Span));

    private Value? ShiftRight(Value value, Node count)
    {
        var op = value.Type.IsSigned() ? Op.ShiftRight : Op.ShiftRightUnsigned;
        for (int block = Block(value); count.IsConstant && block < 1 << 29; block *= 2)
        {
            if (Separate(value, block, out var term, out int high, out int low))
                return lanes.Pattern(value.Type, ints.Shift(op, High(term, high), count),
                    lanes.Each(lane => (low + value.OffsetOf(lane)) >> (int)count.Number));
        }

        if (count.IsConstant && count.Number < 29 && Fold(value, 1 << (int)count.Number) is { } runs)
            return Unfold(value, 1 << (int)count.Number, ShiftRight(runs, count));
        var lowBits = ints.Add(ints.Shift(Op.ShiftLeft, code.Int(1), count), -1);
        return When(StaysWithin(value, lowBits), Value.Uniform(value.Type, ints.Shift(op, value.Base!, count)));
    }

    // Short runs of lanes that lie whole periods apart, as in several rows of an array, moved onto each other. Null for other patterns.
    private Value? Fold(Value value, int period)
    {
        var runs = value.Span < period ? null : lanes.Pattern(value.Type, value.Base!, lanes.Each(lane => value.OffsetOf(lane) % period));
        return runs?.Offsets is not null && runs.Span <= period / 4 ? runs : null;
    }

    // The quotient by the period, from that of the folded lanes.
    private Value? Unfold(Value value, int period, Value? quotient) => quotient is null ? null : When(
        ints.Both(DoesNotWrap(value), quotient.Condition),
        lanes.Pattern(value.Type, quotient.Base!, lanes.Each(lane => quotient.OffsetOf(lane) + value.OffsetOf(lane) / period)));

    private Value? Divide(bool remainder, Value value, Node divisor)
    {
        var start = value.Base!;
        if (divisor.Max <= 0)
            return null;
        var natural = IsAligned(start, value) ? ints.Not(ints.Less(start, code.Int(0)))
            : start.Min >= 0 ? DoesNotWrap(value)
            : ints.Less(start, code.Int(int.MaxValue - value.Span + 1), signed: false);
        if (divisor.IsConstant && int.IsPow2((int)divisor.Number))
        {
            var bits = remainder
                ? Binary(BinaryOperator.And, value, Value.Uniform(value.Type, ints.Add(divisor, -1)))
                : ShiftRight(value, code.Int(divisor.Zeros));
            return When(ints.Both(value.Type.IsSigned() ? natural : null, bits?.Condition), bits);
        }

        if (divisor.IsConstant && Fold(value, (int)divisor.Number) is { } runs && Divide(remainder, runs, divisor) is { } folded)
            return When(ints.Both(natural, folded.Condition), remainder ? folded : Unfold(value, (int)divisor.Number, folded));

        var positive = ints.Max(divisor, code.Int(1));
        var rest = ints.RemainderUnsigned(start, positive);
        var together = IsAligned(start, value) && IsAligned(divisor, value) && divisor.Min > 0 ? ints.True
            : ints.Less(rest, ints.Add(positive, -value.Span));
        return When(ints.Both(natural, together), remainder ? value.WithBase(rest) : Value.Uniform(value.Type, ints.DivideUnsigned(start, positive)));
    }
}
