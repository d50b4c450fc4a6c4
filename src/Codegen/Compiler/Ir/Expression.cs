namespace KernelDsl.Codegen.Ir;

/// <summary>
/// A pure value. The operators build nodes and fold constants (see <see cref="Ops"/>); a C# number beside an expression
/// takes that expression's type. <c>==</c> compares trees: use <see cref="EqualTo"/> to build a comparison.
/// </summary>
internal abstract record Expression(ScalarType Type)
{
    public static implicit operator Expression(int value) => Constant.Of(ScalarType.Int32, value);
    public static implicit operator Expression(uint value) => Constant.Of(ScalarType.UInt32, value);
    public static implicit operator Expression(float value) => Constant.OfReal(ScalarType.Float32, value);
    public static implicit operator Expression(double value) => Constant.OfReal(ScalarType.Float64, value);
    public static implicit operator Expression(bool value) => Constant.Of(ScalarType.Bool, value ? 1 : 0);

    public static Expression operator -(Expression value) => Ops.Unary(UnaryOperator.Negate, value);
    public static Expression operator !(Expression value) => Ops.Unary(UnaryOperator.Not, value);
    public static Expression operator ~(Expression value) => Ops.Unary(UnaryOperator.Not, value);
    public static Expression operator +(Expression left, Expression right) => Ops.Binary(BinaryOperator.Add, left, right);
    public static Expression operator -(Expression left, Expression right) => Ops.Binary(BinaryOperator.Subtract, left, right);
    public static Expression operator *(Expression left, Expression right) => Ops.Binary(BinaryOperator.Multiply, left, right);
    public static Expression operator /(Expression left, Expression right) => Ops.Binary(BinaryOperator.Divide, left, right);
    public static Expression operator %(Expression left, Expression right) => Ops.Binary(BinaryOperator.Remainder, left, right);
    public static Expression operator &(Expression left, Expression right) => Ops.Binary(BinaryOperator.And, left, right);
    public static Expression operator |(Expression left, Expression right) => Ops.Binary(BinaryOperator.Or, left, right);
    public static Expression operator ^(Expression left, Expression right) => Ops.Binary(BinaryOperator.Xor, left, right);
    public static Expression operator <<(Expression left, Expression right) => Ops.Binary(BinaryOperator.ShiftLeft, left, right);
    public static Expression operator >>(Expression left, Expression right) => Ops.Binary(BinaryOperator.ShiftRight, left, right);
    public static Expression operator <(Expression left, Expression right) => Ops.Binary(BinaryOperator.Less, left, right);
    public static Expression operator >(Expression left, Expression right) => Ops.Binary(BinaryOperator.Greater, left, right);
    public static Expression operator <=(Expression left, Expression right) => Ops.Binary(BinaryOperator.LessOrEqual, left, right);
    public static Expression operator >=(Expression left, Expression right) => Ops.Binary(BinaryOperator.GreaterOrEqual, left, right);

    public Expression EqualTo(Expression other) => Ops.Binary(BinaryOperator.Equal, this, other);

    public Expression NotEqualTo(Expression other) => Ops.Binary(BinaryOperator.NotEqual, this, other);

    public Expression ConvertTo(ScalarType type) => Ops.Convert(type, this);

    public Expression BitcastTo(ScalarType type) => Ops.Bitcast(type, this);

    public sealed override string ToString() => IrText.Of(this);
}

/// <summary>A local of one invocation. Identity is by reference, and names need not be unique.</summary>
internal sealed record Variable(string Name, ScalarType Type) : Expression(Type)
{
    /// <summary>Whether no person chose to name it, so that a pass may fold it into its use.</summary>
    public bool IsTemporary { get; init; }

    public bool Equals(Variable? other) => ReferenceEquals(this, other);

    public override int GetHashCode() => System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(this);
}

/// <summary>A number in the launch's argument block, at a byte offset aligned to its size. Never a bool.</summary>
internal sealed record Argument(string Name, ScalarType Type, int Offset) : Expression(Type);

internal sealed record Builtin(BuiltinKind Kind, int Axis = 0) : Expression(ScalarType.Int32);

internal sealed record Unary(UnaryOperator Operator, Expression Operand) : Expression(Operand.Type);

internal sealed record Binary(BinaryOperator Operator, Expression Left, Expression Right)
    : Expression(Operator.IsComparison() ? ScalarType.Bool : Left.Type);

/// <summary>Left * Right + Addend on floats. It rounds once if <see cref="TargetProfile.FusesMultiplyAdd"/>, else once or twice.</summary>
internal sealed record MultiplyAdd(Expression Left, Expression Right, Expression Addend) : Expression(Left.Type);

internal sealed record Select(Expression Condition, Expression WhenTrue, Expression WhenFalse) : Expression(WhenTrue.Type);

/// <summary>C#'s unchecked cast between two number types.</summary>
internal sealed record Conversion(ScalarType Type, Expression Operand) : Expression(Type);

/// <summary>The same bits, between a float and an integer of its width.</summary>
internal sealed record Bitcast(ScalarType Type, Expression Operand) : Expression(Type);

internal sealed record Load(Address Address) : Expression(Address.Type.Value());

internal sealed record Call(Function Function, IReadOnlyList<Expression> Arguments) : Expression(Function.ResultType);
