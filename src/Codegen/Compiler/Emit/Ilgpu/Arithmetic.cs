using System.Numerics;
using System.Runtime.CompilerServices;
using ILGPU.IR.Intrinsics;

namespace KernelDsl.Codegen.Emit.Ilgpu;

/// <summary>
/// The IR's operators, under their own names, as calls that ILGPU cannot see into. Given plain IL, it would fuse and simplify floats
/// and pick instructions by itself, and its CPU accelerator would show none of that.
/// </summary>
internal static class Arithmetic
{
    [IntrinsicImplementation, Ptx("add.$t", Real = "add.rn.$t", Fast = "add.$t")]
    public static T Add<T>(T a, T b)
        where T : INumber<T> => a + b;

    [IntrinsicImplementation, Ptx("sub.$t", Real = "sub.rn.$t", Fast = "sub.$t")]
    public static T Subtract<T>(T a, T b)
        where T : INumber<T> => a - b;

    [IntrinsicImplementation, Ptx("mul.lo.$t", Real = "mul.rn.$t", Fast = "mul.$t")]
    public static T Multiply<T>(T a, T b)
        where T : INumber<T> => a * b;

    [IntrinsicImplementation, Ptx("div.$t", Real = "div.rn.$t", Fast = "div.full.$t")]
    public static T Divide<T>(T a, T b)
        where T : INumber<T> => a / b;

    [IntrinsicImplementation, Ptx("rem.$t")]
    public static T Remainder<T>(T a, T b)
        where T : IBinaryInteger<T> => a % b;

    [IntrinsicImplementation, Ptx("min.$t")]
    public static T Min<T>(T a, T b)
        where T : INumber<T> => T.MinNumber(a, b);

    [IntrinsicImplementation, Ptx("max.$t")]
    public static T Max<T>(T a, T b)
        where T : INumber<T> => T.MaxNumber(a, b);

    [IntrinsicImplementation, Ptx("mul.hi.u32")]
    public static uint MultiplyHigh(uint a, uint b) => (uint)((ulong)a * b >> 32);

    [IntrinsicImplementation, Ptx("fma.rn.$t")]
    public static T MultiplyAdd<T>(T a, T b, T c)
        where T : IFloatingPointIeee754<T> => T.FusedMultiplyAdd(a, b, c);

    [IntrinsicImplementation, Ptx("and.$b")]
    public static T And<T>(T a, T b)
        where T : IBinaryInteger<T> => a & b;

    [IntrinsicImplementation, Ptx("or.$b")]
    public static T Or<T>(T a, T b)
        where T : IBinaryInteger<T> => a | b;

    [IntrinsicImplementation, Ptx("xor.$b")]
    public static T Xor<T>(T a, T b)
        where T : IBinaryInteger<T> => a ^ b;

    [IntrinsicImplementation, Ptx("not.$b")]
    public static T Not<T>(T a)
        where T : IBinaryInteger<T> => ~a;

    [IntrinsicImplementation, Ptx("and.pred")]
    public static bool LogicalAnd(bool a, bool b) => a & b;

    [IntrinsicImplementation, Ptx("or.pred")]
    public static bool LogicalOr(bool a, bool b) => a | b;

    [IntrinsicImplementation, Ptx("xor.pred")]
    public static bool LogicalXor(bool a, bool b) => a ^ b;

    [IntrinsicImplementation, Ptx("not.pred")]
    public static bool LogicalNot(bool a) => !a;

    [IntrinsicImplementation, Ptx("shl.$b")]
    public static T ShiftLeft<T>(T a, int count)
        where T : IBinaryInteger<T> => a << count;

    [IntrinsicImplementation, Ptx("shr.$t")]
    public static T ShiftRight<T>(T a, int count)
        where T : IBinaryInteger<T> => a >> count;

    [IntrinsicImplementation, Ptx("setp.eq.$t")]
    public static bool Equal<T>(T a, T b)
        where T : INumber<T> => a == b;

    [IntrinsicImplementation, Ptx("setp.ne.$t", Real = "setp.neu.$t")]
    public static bool NotEqual<T>(T a, T b)
        where T : INumber<T> => a != b;

    [IntrinsicImplementation, Ptx("setp.lt.$t")]
    public static bool Less<T>(T a, T b)
        where T : INumber<T> => a < b;

    [IntrinsicImplementation, Ptx("setp.le.$t")]
    public static bool LessOrEqual<T>(T a, T b)
        where T : INumber<T> => a <= b;

    [IntrinsicImplementation, Ptx("setp.gt.$t")]
    public static bool Greater<T>(T a, T b)
        where T : INumber<T> => a > b;

    [IntrinsicImplementation, Ptx("setp.ge.$t")]
    public static bool GreaterOrEqual<T>(T a, T b)
        where T : INumber<T> => a >= b;

    [IntrinsicImplementation, Ptx("selp.$t")]
    public static T Select<T>(T whenTrue, T whenFalse, bool condition) => condition ? whenTrue : whenFalse;

    [IntrinsicImplementation, Ptx("neg.$s")]
    public static T Negate<T>(T a)
        where T : INumber<T> => -a;

    [IntrinsicImplementation, Ptx("abs.$t")]
    public static T Abs<T>(T a)
        where T : IFloatingPointIeee754<T> => T.Abs(a);

    [IntrinsicImplementation, Ptx("sqrt.rn.$t", Fast = "sqrt.approx.$t")]
    public static T Sqrt<T>(T a)
        where T : IFloatingPointIeee754<T> => T.Sqrt(a);

    [IntrinsicImplementation, Ptx("cvt.rmi.$t.$t")]
    public static T Floor<T>(T a)
        where T : IFloatingPointIeee754<T> => T.Floor(a);

    [IntrinsicImplementation, Ptx("cvt.rpi.$t.$t")]
    public static T Ceiling<T>(T a)
        where T : IFloatingPointIeee754<T> => T.Ceiling(a);

    [IntrinsicImplementation, Ptx("cvt.rzi.$t.$t")]
    public static T Truncate<T>(T a)
        where T : IFloatingPointIeee754<T> => T.Truncate(a);

    [IntrinsicImplementation, Ptx("cvt.rni.$t.$t")]
    public static T RoundEven<T>(T a)
        where T : IFloatingPointIeee754<T> => T.Round(a);

    [IntrinsicImplementation, Ptx("popc.b32")]
    public static uint PopCount(uint a) => uint.PopCount(a);

    [IntrinsicImplementation, Ptx("clz.b32")]
    public static uint LeadingZeros(uint a) => uint.LeadingZeroCount(a);

    [IntrinsicImplementation, Ptx("sin.approx.f32")]
    public static float ApproximateSin(float a) => MathF.Sin(a);

    [IntrinsicImplementation, Ptx("cos.approx.f32")]
    public static float ApproximateCos(float a) => MathF.Cos(a);

    [IntrinsicImplementation, Ptx("ex2.approx.f32")]
    public static float ApproximateExp2(float a) => float.Exp2(a);

    [IntrinsicImplementation, Ptx("lg2.approx.f32")]
    public static float ApproximateLog2(float a) => MathF.Log2(a);

    [IntrinsicImplementation, Ptx("rsqrt.approx.f32")]
    public static float ApproximateInverseSqrt(float a) => 1 / MathF.Sqrt(a);

    [IntrinsicImplementation, Ptx("cvt.$d.$t")]
    public static TResult Convert<T, TResult>(T a)
        where T : INumber<T>
        where TResult : INumber<TResult> => TResult.CreateTruncating(a);

    [IntrinsicImplementation, Ptx("cvt.rn.$d.$t")]
    public static TResult ConvertRounding<T, TResult>(T a)
        where T : INumber<T>
        where TResult : INumber<TResult> => TResult.CreateTruncating(a);

    [IntrinsicImplementation, Ptx("cvt.rzi.$d.$t")]
    public static TResult ConvertToInteger<T, TResult>(T a)
        where T : INumber<T>
        where TResult : INumber<TResult> => TResult.CreateSaturating(a);

    [IntrinsicImplementation, Ptx("mov.$b")]
    public static TResult Bitcast<T, TResult>(T a) => Unsafe.BitCast<T, TResult>(a);
}
