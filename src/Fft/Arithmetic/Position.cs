using System.Numerics;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier;

/// <summary>
/// An index in a kernel: a part that varies, plus a constant, with bounds on their sum. The inputs of a butterfly share the first part,
/// so their addresses differ by constants, and the bounds settle most tests for padding while the kernel is built.
/// </summary>
internal readonly record struct Position(Expression Varying, long Offset, long Least, long Most)
{
    public static implicit operator Position(int value) => new(0, value, value, value);

    public bool IsConstant => Varying is Constant;

    public Expression Value => Varying + (int)Offset;

    /// <summary>A value from 0 to below <paramref name="count"/>.</summary>
    public static Position Below(int count, Expression value) =>
        value is Constant known ? (int)known.Integer : count == 1 ? 0 : new Position(value, 0, 0, count - 1);

    public static Position operator +(Position left, Position right) =>
        new(left.Varying + right.Varying, left.Offset + right.Offset, left.Least + right.Least, left.Most + right.Most);

    public static Position operator -(Position left, Position right) =>
        new(left.Varying - right.Varying, left.Offset - right.Offset, left.Least - right.Most, left.Most - right.Least);

    /// <summary>The factor is not negative.</summary>
    public static Position operator *(Position position, int factor) =>
        new(position.Varying * factor, position.Offset * factor, position.Least * factor, position.Most * factor);

    /// <summary>Neither is negative.</summary>
    public static Position operator *(Position left, Position right) =>
        right.IsConstant ? left * (int)right.Offset
        : left.IsConstant ? right * (int)left.Offset
        : new(left.Value * right.Value, 0, left.Least * right.Least, left.Most * right.Most);

    /// <summary>The position is not negative.</summary>
    public static Position operator /(Position position, int divisor)
    {
        if (divisor == 1)
            return position;
        if (position.Least / divisor == position.Most / divisor)
            return (int)(position.Least / divisor);
        long whole = position.WholeMultiples(divisor);
        var rest = position.Varying + (int)(position.Offset - whole * divisor);
        var quotient = BitOperations.IsPow2(divisor) ? rest >> BitOperations.Log2((uint)divisor) : Unsigned(BinaryOperator.Divide, rest, divisor);
        return new(quotient, whole, position.Least / divisor, position.Most / divisor);
    }

    /// <summary>The position is not negative.</summary>
    public static Position operator %(Position position, int divisor)
    {
        if (position.Least / divisor == position.Most / divisor)
            return position - (int)(position.Least / divisor * divisor);
        var rest = position.Varying + (int)(position.Offset - position.WholeMultiples(divisor) * divisor);
        return Below(divisor, BitOperations.IsPow2(divisor) ? rest & (divisor - 1) : Unsigned(BinaryOperator.Remainder, rest, divisor));
    }

    public static Position Select(Expression condition, Position whenTrue, Position whenFalse) => condition is Constant known
        ? known.IsTrue ? whenTrue : whenFalse
        : new(Ops.Select(condition, whenTrue.Value, whenFalse.Value), 0, Math.Min(whenTrue.Least, whenFalse.Least),
            Math.Max(whenTrue.Most, whenFalse.Most));

    public Expression IsBelow(int limit) => Most < limit ? true : Least >= limit ? false : Varying < (int)(limit - Offset);

    public Expression IsWithin(int start, int end) => !IsBelow(start) & IsBelow(end);

    public Expression Is(int value) => value < Least || value > Most ? false : Least == Most ? true : Varying.EqualTo((int)(value - Offset));

    /// <summary>The same position, where a test has shown that it is in this range.</summary>
    public Position Within(int start, int end) =>
        this with { Least = Math.Clamp(Least, start, Math.Max(start, end - 1)), Most = Math.Clamp(Most, start, Math.Max(start, end - 1)) };

    private static Expression Unsigned(BinaryOperator op, Expression value, int divisor) =>
        Ops.Binary(op, value.ConvertTo(ScalarType.UInt32), (uint)divisor).ConvertTo(ScalarType.Int32);

    // How many times the divisor can be taken out of the constant, and leave a sum that is never negative.
    private long WholeMultiples(int divisor) => Math.Max(0, Math.Min(Offset, Least)) / divisor;
}
