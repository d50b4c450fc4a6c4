using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Simd;

/// <summary>C#'s casts on registers. Widening doubles their count and narrowing halves it.</summary>
internal sealed class VectorConversions(Vectors vectors)
{
    private readonly VectorUnit unit = vectors.Unit;

    /// <summary>Not for 64-bit integers to float, which going through double would round twice.</summary>
    public Node[] Convert(ScalarType to, ScalarType from, Node[] parts)
    {
        if (to.IsWide() == from.IsWide())
            return to == from ? parts : Array.ConvertAll(parts, part => SameWidth(to, from, part));
        var result = new Node[to.IsWide() ? parts.Length * 2 : parts.Length / 2];
        for (int i = 0; i < result.Length; i++)
            result[i] = to.IsWide() ? Widen(to, from, parts[i / 2], i % 2) : Narrow(to, from, parts[2 * i], parts[2 * i + 1]);
        return result;
    }

    /// <summary>Divides 32-bit integers as doubles, which is exact and never traps.</summary>
    public Node Divide(ScalarType type, Node left, Node right)
    {
        Node Quotient(int half) =>
            vectors.Operator("op_Division", Widen(ScalarType.Float64, type, left, half), Widen(ScalarType.Float64, type, right, half));
        return type.IsSigned() ? Truncate(Quotient(0), Quotient(1)) : Narrow(type, ScalarType.Float64, Quotient(0), Quotient(1));
    }

    private Node SameWidth(ScalarType to, ScalarType from, Node value) => to.IsFloat() == from.IsFloat()
        ? vectors.As(Methods.Element(to), value)
        : vectors.Call("ConvertTo" + Methods.Element(to).Name, value);

    private Node Widen(ScalarType to, ScalarType from, Node value, int half)
    {
        if (from == ScalarType.Int32 && to.IsFloat() && unit.X86 is { } x86)
        {
            string name = unit.Bytes == 64 ? nameof(Avx512F.ConvertToVector512Double) : nameof(Avx.ConvertToVector256Double);
            return vectors.Call(x86, name, vectors.Half(value, half));
        }

        return SameWidth(to, from.IsFloat() ? ScalarType.Float64 : ScalarType.Int64, vectors.Widen(value, half));
    }

    private Node Narrow(ScalarType to, ScalarType from, Node lower, Node upper)
    {
        if (to.IsFloat() == from.IsFloat())
            return vectors.As(Methods.Element(to), vectors.Call(nameof(Vector128.Narrow), lower, upper));
        if (to.IsSigned())
            return Truncate(Clamp(lower, int.MinValue, int.MaxValue), Clamp(upper, int.MinValue, int.MaxValue));

        Node Centred(Node value) => vectors.Add(vectors.Call(nameof(Vector128.Floor), Clamp(value, 0, uint.MaxValue)), Real(int.MinValue));
        var centred = Truncate(Centred(lower), Centred(upper));
        return vectors.As(typeof(uint), vectors.Xor(centred, vectors.Splat(centred, int.MinValue)));
    }

    // NaN becomes 0.
    private Node Clamp(Node value, double least, double most)
    {
        var number = vectors.And(value, vectors.Call(nameof(Vector128.Equals), value, value));
        return vectors.Call(nameof(Vector128.MinNative), vectors.Call(nameof(Vector128.MaxNative), number, Real(least)), Real(most));
    }

    private Node Real(double value) => vectors.Splat(typeof(double), BitConverter.DoubleToInt64Bits(value));

    // Doubles that are within the range of int.
    private Node Truncate(Node lower, Node upper)
    {
        if (unit.X86 is not { } x86)
        {
            const string Portable = nameof(Vector128.ConvertToInt64Native);
            return vectors.Call(nameof(Vector128.Narrow), vectors.Call(Portable, lower), vectors.Call(Portable, upper));
        }

        string name = unit.Bytes == 64 ? nameof(Avx512F.ConvertToVector256Int32WithTruncation) : nameof(Avx.ConvertToVector128Int32WithTruncation);
        return vectors.Join(vectors.Call(x86, name, lower), vectors.Call(x86, name, upper));
    }
}
