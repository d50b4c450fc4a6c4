using KernelDsl.Embedding;

namespace KernelDsl.Library;

/// <summary>Searching and ordering spans. A shader's spans are short, so the plainest loops serve best.</summary>
[ShaderSubstitutes(typeof(MemoryExtensions))]
internal static class SpanSubstitutes
{
    public static bool Contains<T>(ReadOnlySpan<T> span, T value) where T : IEquatable<T> => IndexOf(span, value) >= 0;

    public static int IndexOf<T>(ReadOnlySpan<T> span, T value) where T : IEquatable<T>
    {
        for (int i = 0; i < span.Length; i++)
        {
            if (value.Equals(span[i]))
                return i;
        }

        return -1;
    }

    public static int LastIndexOf<T>(ReadOnlySpan<T> span, T value) where T : IEquatable<T>
    {
        int i = span.Length - 1;
        while (i >= 0 && !value.Equals(span[i]))
            i--;
        return i;
    }

    public static int Count<T>(ReadOnlySpan<T> span, T value) where T : IEquatable<T>
    {
        int count = 0;
        foreach (T item in span)
            count += value.Equals(item) ? 1 : 0;
        return count;
    }

    public static bool SequenceEqual<T>(ReadOnlySpan<T> span, ReadOnlySpan<T> other) where T : IEquatable<T>
    {
        bool isEqual = span.Length == other.Length;
        for (int i = 0; isEqual && i < span.Length; i++)
            isEqual = span[i].Equals(other[i]);
        return isEqual;
    }

    public static void Reverse<T>(Span<T> span)
    {
        for (int low = 0, high = span.Length - 1; low < high; low++, high--)
            (span[low], span[high]) = (span[high], span[low]);
    }

    // An insertion sort that never stops early: no index depends on the data, so the lanes stay together.
    public static void Sort<T>(Span<T> span) where T : IComparable<T>
    {
        for (int end = 1; end < span.Length; end++)
        {
            for (int i = end; i > 0; i--)
            {
                var (first, second) = (span[i - 1], span[i]);
                bool swaps = first.CompareTo(second) > 0;
                (span[i - 1], span[i]) = (swaps ? second : first, swaps ? first : second);
            }
        }
    }
}
