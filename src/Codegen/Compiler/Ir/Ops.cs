namespace KernelDsl.Codegen.Ir;

/// <summary>Makes expressions. It folds constants and drops operations that change no bit of any result.</summary>
internal static class Ops
{
    public static Expression Min(Expression left, Expression right) => Binary(BinaryOperator.Min, left, right);

    public static Expression Max(Expression left, Expression right) => Binary(BinaryOperator.Max, left, right);

    public static Expression MultiplyAdd(Expression left, Expression right, Expression addend)
    {
        var type = left is not Constant ? left.Type : right is not Constant ? right.Type : addend.Type;
        return new MultiplyAdd(Adapt(left, type), Adapt(right, type), Adapt(addend, type));
    }

    /// <summary>Gives a number literal the type of its surroundings.</summary>
    public static Expression Adapt(Expression value, ScalarType type) =>
        value is Constant { Type: not ScalarType.Bool } literal && type != ScalarType.Bool && (type.IsFloat() || !literal.Type.IsFloat())
            ? Convert(type, literal)
            : value;

    public static Expression Unary(UnaryOperator op, Expression operand) => (op, operand) switch
    {
        (_, Constant known) when Folding.Unary(op, known) is { } folded => folded,
        (UnaryOperator.Not or UnaryOperator.Negate, Unary inner) when inner.Operator == op => inner.Operand,
        (UnaryOperator.Not, Binary test) when Opposite(test) is { } opposite => new Binary(opposite, test.Left, test.Right),
        _ => new Unary(op, operand),
    };

    public static Expression Binary(BinaryOperator op, Expression left, Expression right)
    {
        if (!op.IsShift())
            Unify(ref left, ref right);
        if (left is Constant a && right is Constant b && Folding.Binary(op, a, b) is { } folded)
            return folded;
        return (left.Type.IsFloat() ? null : WithoutIdentity(op, left, right)) ?? new Binary(op, left, right);
    }

    public static Expression Select(Expression condition, Expression whenTrue, Expression whenFalse)
    {
        Unify(ref whenTrue, ref whenFalse);
        return (condition, whenTrue, whenFalse) switch
        {
            (Constant known, _, _) => known.IsTrue ? whenTrue : whenFalse,
            (_, _, Constant { Type: ScalarType.Bool } known) => known.IsTrue ? !condition | whenTrue : condition & whenTrue,
            (_, Constant { Type: ScalarType.Bool } known, _) => known.IsTrue ? condition | whenFalse : !condition & whenFalse,
            (_, Constant or Variable, _) when whenTrue == whenFalse => whenTrue,
            _ => new Select(condition, whenTrue, whenFalse),
        };
    }

    public static Expression Convert(ScalarType type, Expression operand) => operand switch
    {
        _ when operand.Type == type => operand,
        Constant known => Folding.Convert(type, known),
        Conversion inner when inner.Operand.Type == type && type.IsInteger() && inner.Type.IsInteger() && inner.Type.Size() >= type.Size()
            => inner.Operand,
        _ => new Conversion(type, operand),
    };

    public static Expression Bitcast(ScalarType type, Expression operand) => operand switch
    {
        _ when type.IsFloat() == operand.Type.IsFloat() => Convert(type, operand),
        Constant known => new Constant(type, known.Bits),
        Bitcast inner => Convert(type, inner.Operand),
        _ => new Bitcast(type, operand),
    };

    private static void Unify(ref Expression left, ref Expression right)
    {
        if (left.Type == right.Type)
            return;
        if (right is Constant && (left is not Constant || left.Type > right.Type))
            right = Adapt(right, left.Type);
        else
            left = Adapt(left, right.Type);
    }

    private static BinaryOperator? Opposite(Binary test) => test.Operator switch
    {
        BinaryOperator.Equal => BinaryOperator.NotEqual,
        BinaryOperator.NotEqual => BinaryOperator.Equal,
        _ when test.Left.Type.IsFloat() => null, // With a NaN, both an ordering and its opposite are false.
        BinaryOperator.Less => BinaryOperator.GreaterOrEqual,
        BinaryOperator.LessOrEqual => BinaryOperator.Greater,
        BinaryOperator.Greater => BinaryOperator.LessOrEqual,
        BinaryOperator.GreaterOrEqual => BinaryOperator.Less,
        _ => null,
    };

    private static Expression? WithoutIdentity(BinaryOperator op, Expression left, Expression right)
    {
        if (left is Constant && right is not Constant
            && op is BinaryOperator.Add or BinaryOperator.Multiply or BinaryOperator.And or BinaryOperator.Or or BinaryOperator.Xor)
        {
            (left, right) = (right, left);
        }

        if (right is not Constant known)
            return null;
        bool allOnes = known.Bits == Constant.FromBits(known.Type, ulong.MaxValue).Bits;
        return op switch
        {
            BinaryOperator.Add or BinaryOperator.Subtract or BinaryOperator.Or or BinaryOperator.Xor or BinaryOperator.ShiftLeft
                or BinaryOperator.ShiftRight when known.Bits == 0 => left,
            BinaryOperator.Multiply or BinaryOperator.And when known.Bits == 0 => known,
            BinaryOperator.Multiply or BinaryOperator.Divide when known.Bits == 1 => left,
            BinaryOperator.Remainder when known.Bits == 1 => Constant.Of(known.Type, 0),
            BinaryOperator.And when allOnes => left,
            BinaryOperator.Or when allOnes => known,
            BinaryOperator.Add when left is Binary { Operator: BinaryOperator.Add, Right: Constant first } sum => sum.Left + (first + known),
            _ => null,
        };
    }
}
