using System.Numerics;

namespace KernelDsl.Codegen.Ir;

/// <summary>Evaluates operations on constants with .NET's own arithmetic. Null means that the operation has no defined value.</summary>
internal static class Folding
{
    public static Constant? Unary(UnaryOperator op, Constant value)
    {
        var type = value.Type;
        ulong sign = 1UL << (type.Bits() - 1);
        return op switch
        {
            UnaryOperator.Negate => Constant.FromBits(type, type.IsFloat() ? value.Bits ^ sign : 0 - value.Bits),
            UnaryOperator.Not => Constant.FromBits(type, ~value.Bits),
            UnaryOperator.Abs => Constant.FromBits(type, value.Bits & ~sign),
            UnaryOperator.Sqrt => Constant.OfReal(type, Math.Sqrt(value.Real)),
            UnaryOperator.Floor => Constant.OfReal(type, Math.Floor(value.Real)),
            UnaryOperator.Ceiling => Constant.OfReal(type, Math.Ceiling(value.Real)),
            UnaryOperator.Truncate => Constant.OfReal(type, Math.Truncate(value.Real)),
            UnaryOperator.RoundEven => Constant.OfReal(type, Math.Round(value.Real)),
            UnaryOperator.PopCount => Constant.Of(type, BitOperations.PopCount(value.Bits)),
            UnaryOperator.LeadingZeros => Constant.Of(type, BitOperations.LeadingZeroCount((uint)value.Bits)),
            _ => null,
        };
    }

    public static Constant? Binary(BinaryOperator op, Constant left, Constant right)
    {
        if (!op.IsComparison())
            return left.Type.IsFloat() ? Real(op, left.Type, left.Real, right.Real) : Integer(op, left, right);
        if (left.Type.IsFloat() && (double.IsNaN(left.Real) || double.IsNaN(right.Real)))
            return Constant.Of(ScalarType.Bool, op == BinaryOperator.NotEqual ? 1 : 0);

        int order = Order(left, right);
        bool holds = op switch
        {
            BinaryOperator.Equal => order == 0,
            BinaryOperator.NotEqual => order != 0,
            BinaryOperator.Less => order < 0,
            BinaryOperator.LessOrEqual => order <= 0,
            BinaryOperator.Greater => order > 0,
            _ => order >= 0,
        };
        return Constant.Of(ScalarType.Bool, holds ? 1 : 0);
    }

    public static Constant Convert(ScalarType type, Constant value)
    {
        if (value.Type.IsFloat())
        {
            return type switch
            {
                ScalarType.Int32 => Constant.Of(type, (int)value.Real),
                ScalarType.UInt32 => Constant.Of(type, (uint)value.Real),
                ScalarType.Int64 => Constant.Of(type, (long)value.Real),
                ScalarType.UInt64 => Constant.FromBits(type, (ulong)value.Real),
                _ => Constant.OfReal(type, value.Real),
            };
        }

        // Going through double would round a 64-bit integer twice.
        if (type == ScalarType.Float32)
            return Constant.OfReal(type, value.Type.IsSigned() ? (float)value.Integer : (float)value.Bits);
        if (type == ScalarType.Float64)
            return Constant.OfReal(type, value.Type.IsSigned() ? (double)value.Integer : (double)value.Bits);
        return Constant.Of(type, value.Integer);
    }

    private static int Order(Constant left, Constant right) =>
        left.Type.IsFloat() ? left.Real.CompareTo(right.Real)
        : left.Type.IsSigned() ? left.Integer.CompareTo(right.Integer)
        : left.Bits.CompareTo(right.Bits);

    // A double has more than twice a float's digits, so rounding its result again gives the float operation's own.
    private static Constant? Real(BinaryOperator op, ScalarType type, double left, double right) => op switch
    {
        BinaryOperator.Add => Constant.OfReal(type, left + right),
        BinaryOperator.Subtract => Constant.OfReal(type, left - right),
        BinaryOperator.Multiply => Constant.OfReal(type, left * right),
        BinaryOperator.Divide => Constant.OfReal(type, left / right),
        BinaryOperator.Min => Constant.OfReal(type, Math.Min(left, right)),
        BinaryOperator.Max => Constant.OfReal(type, Math.Max(left, right)),
        _ => null,
    };

    private static Constant? Integer(BinaryOperator op, Constant left, Constant right)
    {
        var (a, b, signed) = (left.Bits, right.Bits, left.Type.IsSigned());
        bool divisible = b != 0 && !(signed && right.Integer == -1 && left == Constant.Least(left.Type));
        ulong? bits = op switch
        {
            BinaryOperator.Add => a + b,
            BinaryOperator.Subtract => a - b,
            BinaryOperator.Multiply => a * b,
            BinaryOperator.MultiplyHigh => (a * b) >> 32,
            BinaryOperator.Divide when divisible => signed ? (ulong)(left.Integer / right.Integer) : a / b,
            BinaryOperator.Remainder when divisible => signed ? (ulong)(left.Integer % right.Integer) : a % b,
            BinaryOperator.Min => Order(left, right) < 0 ? a : b,
            BinaryOperator.Max => Order(left, right) > 0 ? a : b,
            BinaryOperator.And => a & b,
            BinaryOperator.Or => a | b,
            BinaryOperator.Xor => a ^ b,
            BinaryOperator.ShiftLeft => a << (int)b,
            BinaryOperator.ShiftRight => signed ? (ulong)(left.Integer >> (int)b) : a >> (int)b,
            _ => null,
        };
        return bits is { } result ? Constant.FromBits(left.Type, result) : null;
    }
}
