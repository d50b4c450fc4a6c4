using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier;

/// <summary>
/// A real value in a kernel, times a constant that has not been applied yet. Holding the constant back lets the next sum absorb it
/// into a fused multiply-add, and makes negation free. The default is zero, which folds away.
/// </summary>
internal readonly record struct Term(BlockBuilder Code, Expression Value, double Scale = 1)
{
    public bool IsZero => Scale == 0;

    public static Term operator -(Term term) => term * -1;

    public static Term operator -(Term left, Term right) => left + -right;

    public static Term operator *(Term term, double factor) => term with { Scale = term.Scale * factor };

    public static Term operator *(Term left, Term right) =>
        left.IsZero || right.IsZero ? default : left.Next(left.Value * right.Value, left.Scale * right.Scale);

    public static Term operator +(Term left, Term right)
    {
        if (left.IsZero || right.IsZero)
            return left.IsZero ? right : left;
        if (left.Scale == right.Scale)
            return left.Next(left.Value + right.Value, left.Scale);
        if (left.Scale == -right.Scale)
            return left.Scale > 0 ? left.Next(left.Value - right.Value, left.Scale) : left.Next(right.Value - left.Value, right.Scale);

        var (leftSize, rightSize) = (Math.Abs(left.Scale), Math.Abs(right.Scale));
        var (addend, scaled) = leftSize == 1 || (rightSize != 1 && leftSize > rightSize) ? (left, right) : (right, left);
        double size = Math.Abs(addend.Scale);
        return left.Next(Ops.MultiplyAdd(scaled.Value, scaled.Scale / size, addend.Signed), size);
    }

    public static Term MultiplyAdd(Term left, Term right, Term addend)
    {
        double scale = left.Scale * right.Scale;
        if (scale == 0 || Math.Abs(scale) != Math.Abs(addend.Scale))
            return left * right + addend;
        return left.Next(Ops.MultiplyAdd(scale < 0 ? -left.Value : left.Value, right.Value, addend.Signed), Math.Abs(scale));
    }

    /// <summary>The value with its constant applied.</summary>
    public Expression ToExpression(ScalarType type) => IsZero ? Constant.OfReal(type, 0) : Math.Abs(Scale) == 1 ? Signed : Value * Scale;

    private Expression Signed => Scale < 0 ? -Value : Value;

    private Term Next(Expression value, double scale) => new(Code, Code.Let("t", value), scale);
}
