using System.Numerics;
using KernelDsl.Embedding;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

[ShaderSubstitutes(typeof(Half), Over = [typeof(sbyte), typeof(byte), typeof(short), typeof(ushort), typeof(int), typeof(uint), typeof(long), typeof(ulong)])]
[ShaderSubstitutes(typeof(Half), Over = [typeof(char)])]
internal static class HalfIntegerConversions<T>
    where T : unmanaged, IBinaryInteger<T>
{
    [StandsFor("op_Explicit"), StandsFor("op_Implicit")]
    public static Half ToHalf(T value) => HalfConversions.Narrow(Cast<T, float>(value));

    [StandsFor("op_Explicit")]
    public static T ToInteger(Half value) => Cast<float, T>(HalfConversions.Widen(value));

    [StandsFor("op_CheckedExplicit")]
    public static T ToIntegerChecked(Half value) => CastChecked<float, T>(HalfConversions.Widen(value));
}
