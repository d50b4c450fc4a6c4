using System.Numerics;

namespace KernelDsl.Benchmarks;

/// <summary>Checks the results of timed work.</summary>
internal static class Check
{
    public static void That(bool condition, string whatIsWrong)
    {
        if (!condition)
            throw new WrongResultException(whatIsWrong);
    }

    public static void Equal<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> actual)
    {
        int same = expected.CommonPrefixLength(actual);
        That(expected.Length == actual.Length, $"{actual.Length} elements, not {expected.Length}.");
        if (same < expected.Length)
            throw new WrongResultException($"Element {same} is {actual[same]}, not {expected[same]}.");
    }

    /// <summary>No element may differ by more than the tolerance times the largest expected magnitude.</summary>
    public static void Close<T>(ReadOnlySpan<T> expected, ReadOnlySpan<T> actual, double tolerance)
        where T : IFloatingPointIeee754<T>
    {
        That(expected.Length == actual.Length, $"{actual.Length} elements, not {expected.Length}.");
        T largest = T.Zero;
        foreach (T value in expected)
            largest = T.Max(largest, T.Abs(value));
        That(T.IsFinite(largest) && largest > T.Zero, "The expected values are all zero, or not finite.");
        T allowed = largest * T.CreateChecked(tolerance);
        for (int i = 0; i < expected.Length; i++)
        {
            if (!(T.Abs(expected[i] - actual[i]) <= allowed))
                throw new WrongResultException($"Element {i} is {actual[i]}, not {expected[i]}.");
        }
    }
}
