namespace KernelDsl.Cli;

internal sealed class WrongAnswerException(string message) : Exception(message);

internal static class Expect
{
    public static string Equal<T>(IEnumerable<T> expected, T[] actual)
    {
        T[] wanted = [.. expected];
        int same = wanted.AsSpan().CommonPrefixLength(actual);
        return same == wanted.Length ? "" : throw new WrongAnswerException($"element {same} is {actual[same]}, not {wanted[same]}");
    }

    public static string AtMost(double limit, double error, string unit) =>
        error <= limit ? $"{unit} {error:G2}" : throw new WrongAnswerException($"{unit} {error:G2}, above {limit:G2}");
}
