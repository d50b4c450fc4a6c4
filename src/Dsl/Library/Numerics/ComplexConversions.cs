using System.Numerics;
using KernelDsl.Embedding;

namespace KernelDsl.Library;

[ShaderSubstitutes(typeof(Complex),
    Over = [typeof(sbyte), typeof(byte), typeof(short), typeof(ushort), typeof(int), typeof(uint), typeof(long), typeof(ulong)])]
[ShaderSubstitutes(typeof(Complex), Over = [typeof(char), typeof(Half), typeof(float), typeof(double)])]
internal static class ComplexConversions<T>
    where T : unmanaged, INumber<T>
{
    [StandsFor("op_Implicit")]
    public static Complex FromReal(T value) => new(Native.Cast<T, double>(value), 0);
}
