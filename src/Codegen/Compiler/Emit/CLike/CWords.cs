using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.CLike;

/// <summary>What OpenCL C and CUDA C both take from C.</summary>
internal static class CWords
{
    /// <summary>Reserved names. A # stands for any number.</summary>
    public const string Common = """
        asm auto bool break case char const continue default do double else enum extern false float for goto if inline int long main
        register restrict return short signed sizeof static struct switch true typedef typeof union unsigned void volatile while
        size_t ptrdiff_t linux unix char# uchar# short# ushort# int# uint# long# ulong# float# double#
        fabs sqrt floor ceil trunc rint fma fmin fmax min max
        """;

    /// <summary>The standard library's name for an operation, on doubles or overloaded.</summary>
    public static string? MathFunction(Expression value) => value switch
    {
        Unary { Operator: UnaryOperator.Abs } => "fabs",
        Unary { Operator: UnaryOperator.Sqrt } => "sqrt",
        Unary { Operator: UnaryOperator.Floor } => "floor",
        Unary { Operator: UnaryOperator.Ceiling } => "ceil",
        Unary { Operator: UnaryOperator.Truncate } => "trunc",
        Unary { Operator: UnaryOperator.RoundEven } => "rint",
        Binary { Operator: BinaryOperator.Min } => value.Type.IsFloat() ? "fmin" : "min",
        Binary { Operator: BinaryOperator.Max } => value.Type.IsFloat() ? "fmax" : "max",
        MultiplyAdd => "fma",
        _ => null,
    };
}
