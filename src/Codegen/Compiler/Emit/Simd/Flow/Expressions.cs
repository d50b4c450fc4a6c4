using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Simd;

/// <summary>Lowers expressions.</summary>
internal sealed class Expressions(Lanes lanes, Kernel kernel, Arithmetic arithmetic, Variables variables, Loads loads, Ids ids)
{
    public Value Lower(Expression expression) => expression switch
    {
        Variable e => variables[e].Current,
        Constant e => arithmetic.Constant(e),
        Binary e => (kernel.FastMath ? Fuse(e) : null) ?? arithmetic.Binary(e.Operator, Lower(e.Left), Lower(e.Right)),
        Unary e => arithmetic.Unary(e.Operator, Lower(e.Operand)),
        MultiplyAdd e => arithmetic.MultiplyAdd(Lower(e.Left), Lower(e.Right), Lower(e.Addend)),
        Select e => arithmetic.Select(Lower(e.Condition), Lower(e.WhenTrue), Lower(e.WhenFalse)),
        Conversion e => arithmetic.Convert(e.Type, Lower(e.Operand)),
        Bitcast e => arithmetic.Bitcast(e.Type, Lower(e.Operand)),
        Load e => loads.Load(e.Address, Lower(e.Address.Index), 1)[0],
        Argument e => Value.Uniform(e.Type, lanes.Code.LoadInvariant(Methods.Scalar(e.Type), lanes.Frame.Launch, Frame.ArgumentsOffset(kernel) + e.Offset)),
        Builtin e => ids.Of(e),
        _ => throw new InternalCompilerException($"The SIMD compiler was given {expression}."),
    };

    private Value? Fuse(Binary sum)
    {
        if (!sum.Type.IsFloat() || sum.Operator is not (BinaryOperator.Add or BinaryOperator.Subtract))
            return null;
        Value Signed(Expression term) => Lower(sum.Operator == BinaryOperator.Add ? term : -term);
        return sum.Right is Binary { Operator: BinaryOperator.Multiply } right ? arithmetic.MultiplyAdd(Signed(right.Left), Lower(right.Right), Lower(sum.Left))
            : sum.Left is Binary { Operator: BinaryOperator.Multiply } left ? arithmetic.MultiplyAdd(Lower(left.Left), Lower(left.Right), Signed(sum.Right))
            : null;
    }
}
