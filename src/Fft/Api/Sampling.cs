namespace KernelDsl.Fourier;

/// <summary>The arithmetic of lengths and frequencies, on the host.</summary>
internal static class Sampling
{
    public static double[] Frequencies(int length, double spacing, bool halved)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(length);
        if (spacing == 0 || !double.IsFinite(spacing))
            throw new ArgumentOutOfRangeException(nameof(spacing), spacing, "The spacing between samples is finite and not 0.");
        var frequencies = new double[halved ? length / 2 + 1 : length];
        for (int k = 0; k < frequencies.Length; k++)
            frequencies[k] = (halved || k <= (length - 1) / 2 ? k : k - length) / (length * spacing);
        return frequencies;
    }

    public static int NextFastLength(int length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        long fast = length == 0 ? 0 : Factoring.SmoothFrom(length)[0];
        return fast <= int.MaxValue
            ? (int)fast
            : throw new ArgumentOutOfRangeException(nameof(length), length, $"The next fast length is {fast}, which no buffer can have.");
    }
}
