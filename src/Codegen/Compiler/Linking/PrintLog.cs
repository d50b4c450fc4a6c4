using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Linking;

/// <summary>See <see cref="Intrinsics.Print"/> for the texts.</summary>
internal sealed record PrintFormat(IReadOnlyList<string> Texts, IReadOnlyList<Primitive> Values);

/// <summary>
/// A print buffer is <see cref="Words"/> UInt32, and starts as zeros. Word 0 counts the words that were asked for; records follow from word 1.
/// A record is its format's number, then each value: two words, low first, if it has 64 bits, else one. A record that does not fit is dropped.
/// </summary>
internal static class PrintLog
{
    public const int Words = 1 << 18;
}
