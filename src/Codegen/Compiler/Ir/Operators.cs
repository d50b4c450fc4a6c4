namespace KernelDsl.Codegen.Ir;

/// <summary>Each keeps its operand's type.</summary>
internal enum UnaryOperator
{
    /// <summary>Integers wrap; floats flip the sign bit, so the negative of 0 is -0.</summary>
    Negate,

    /// <summary>Logical on bool, bitwise on integers.</summary>
    Not,

    // On floats.
    Abs, Sqrt, Floor, Ceiling, Truncate, RoundEven,

    // On UInt32. LeadingZeros(0) is 32.
    PopCount, LeadingZeros,

    // On Float32, as accurate as the hardware makes them.
    ApproximateSin, ApproximateCos, ApproximateExp2, ApproximateLog2, ApproximateInverseSqrt,
}

internal enum BinaryOperator
{
    Add, Subtract, Multiply, Divide, Min, Max,

    /// <summary>On integers.</summary>
    Remainder,

    /// <summary>The upper half of the product of two UInt32.</summary>
    MultiplyHigh,

    // On integers and bool.
    And, Or, Xor,

    // The count is Int32. A right shift is arithmetic on signed types.
    ShiftLeft, ShiftRight,

    // These give bool. With a NaN only NotEqual is true. Bool has only Equal and NotEqual.
    Equal, NotEqual, Less, LessOrEqual, Greater, GreaterOrEqual,
}

/// <summary>All are Int32. The first four have an axis.</summary>
internal enum BuiltinKind { GlobalId, LocalId, WorkgroupId, WorkgroupCount, LocalIndex, SubgroupSize, SubgroupLane }

/// <summary>On 32 and 64-bit integers. Floats have all but And, Or and Xor; CompareExchange compares their bits.</summary>
internal enum AtomicOperator { Add, Min, Max, And, Or, Xor, Exchange, CompareExchange }

internal enum SubgroupOperator
{
    // These combine with Add, Multiply, Min, Max, And, Or or Xor. Bool is reduced with And or Or, and is not scanned.
    Reduce, InclusiveScan, ExclusiveScan,

    /// <summary>The value of the lane that the operand names. It is undefined if that lane is not active.</summary>
    Shuffle,

    /// <summary>The value of the lowest active lane.</summary>
    BroadcastFirst,

    /// <summary>A UInt32 with a bit for each active lane whose bool is true. The operand is a constant: which 32 lanes, 0 to 3.</summary>
    Ballot,
}

internal static class OperatorFacts
{
    public static bool IsComparison(this BinaryOperator op) => op >= BinaryOperator.Equal;

    public static bool IsShift(this BinaryOperator op) => op is BinaryOperator.ShiftLeft or BinaryOperator.ShiftRight;

    /// <summary>What an atomic operation other than CompareExchange stores.</summary>
    public static Expression Apply(this AtomicOperator op, Expression before, Expression value) => op switch
    {
        AtomicOperator.Add => before + value,
        AtomicOperator.Min => Ops.Min(before, value),
        AtomicOperator.Max => Ops.Max(before, value),
        AtomicOperator.And => before & value,
        AtomicOperator.Or => before | value,
        AtomicOperator.Xor => before ^ value,
        _ => value,
    };

    /// <summary>The value that leaves others unchanged under a combining operator.</summary>
    public static Constant Identity(this BinaryOperator op, ScalarType type) => op switch
    {
        BinaryOperator.Multiply => Constant.Of(type, 1),
        BinaryOperator.And => Constant.FromBits(type, ulong.MaxValue),
        BinaryOperator.Min => Constant.Greatest(type),
        BinaryOperator.Max => Constant.Least(type),
        _ => Constant.Of(type, 0),
    };
}
