using KernelDsl.Embedding;

namespace KernelDsl.Library;

[ShaderSubstitutes(typeof(bool))]
internal static class BooleanSubstitutes
{
    public static bool Equals(bool self, bool other) => self == other;

    public static int CompareTo(bool self, bool other) => (self ? 1 : 0) - (other ? 1 : 0);
}
