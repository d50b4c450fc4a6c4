using System.Numerics;

namespace KernelDsl.Notebooks;

/// <summary>The finite values among some elements.</summary>
internal readonly record struct Bin<T>(T Min, T Max, T Mean, int Count)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static Bin<T> Of(T value) => T.IsFinite(value) ? new(value, value, value, 1) : default;

    public Bin<T> Merge(Bin<T> other)
    {
        if (Count == 0 || other.Count == 0)
            return Count == 0 ? other : this;

        // Weights, since a sum could overflow.
        T share = T.CreateTruncating(other.Count) / T.CreateTruncating(Count + other.Count);
        return new(T.Min(Min, other.Min), T.Max(Max, other.Max), Mean * (T.One - share) + other.Mean * share, Count + other.Count);
    }
}

/// <summary>A buffer of numbers with two axes, at a size that can be drawn. A large one is reduced where it is, and only the result is read.</summary>
/// <param name="Bins">Row by row.</param>
/// <param name="Columns">The bins in a row.</param>
/// <param name="BlockSize">The elements in a bin, apart from the last of each row and column.</param>
internal sealed record Overview(Bin<double>[] Bins, int Columns, long BlockSize)
{
    // Keeps a pass parallel, and its loops under the cap that some drivers have.
    private const int LongestStep = 64;

    public int Rows => Bins.Length / Columns;

    public Bin<double> Whole { get; } = Bins.Aggregate((whole, bin) => whole.Merge(bin));

    /// <summary>Null if the elements are not numbers.</summary>
    public static Overview? Of(object buffer, int longestSide) => buffer switch
    {
        Buffer<float> numbers => OfNumbers(numbers, longestSide),
        Buffer<double> numbers => OfNumbers(numbers, longestSide),
        Buffer<Half> numbers => OfNumbers(numbers, longestSide),
        Buffer<sbyte> numbers => OfNumbers(numbers, longestSide),
        Buffer<byte> numbers => OfNumbers(numbers, longestSide),
        Buffer<short> numbers => OfNumbers(numbers, longestSide),
        Buffer<ushort> numbers => OfNumbers(numbers, longestSide),
        Buffer<int> numbers => OfNumbers(numbers, longestSide),
        Buffer<uint> numbers => OfNumbers(numbers, longestSide),
        Buffer<long> numbers => OfNumbers(numbers, longestSide),
        Buffer<ulong> numbers => OfNumbers(numbers, longestSide),
        Buffer<bool> flags => OfNumbers(flags.Reinterpret<byte>(), longestSide),
        Buffer<ComplexF> numbers => Shrink(numbers, longestSide, Shader.Function((ComplexF z) => Bin<float>.Of(z.Magnitude))),
        Buffer<ComplexH> numbers => Shrink(numbers, longestSide, Shader.Function((ComplexH z) => Bin<float>.Of(((ComplexF)z).Magnitude))),
        Buffer<Complex> numbers => Shrink(numbers, longestSide, Shader.Function((Complex z) => Bin<double>.Of(z.Magnitude))),
        _ => null,
    };

    private static Overview OfNumbers<T>(Buffer<T> buffer, int longestSide)
        where T : unmanaged, INumber<T> =>
        default(T) is double || (default(T) is int or uint or long or ulong && buffer.Device.Info.Features.HasFlag(DeviceFeatures.DoublePrecision))
            ? Shrink(buffer, longestSide, Shader.Function((T value) => Bin<double>.Of(double.CreateTruncating(value))))
            : Shrink(buffer, longestSide, Shader.Function((T value) => Bin<float>.Of(float.CreateTruncating(value))));

    private static Overview Shrink<T, TValue>(Buffer<T> source, int longestSide, Func<T, Bin<TValue>> binOf, long blockSize = 1)
        where T : unmanaged
        where TValue : unmanaged, IFloatingPointIeee754<TValue>
    {
        int rows = source.Size(0), columns = source.Size(1), longest = Math.Max(rows, columns);
        if (longest <= longestSide)
            return new Overview([.. source.ToArray().Select(binOf).Select(Widen)], columns, blockSize);

        // Square blocks keep a picture's proportions. A strip keeps enough of its short side to be seen.
        int step = Math.Min(Parts(longest, longestSide), LongestStep);
        int height = StepAlong(rows), width = StepAlong(columns);
        using var bins = source.Device.Allocate<Bin<TValue>>(Parts(rows, height), Parts(columns, width));
        source.Device.For(bins.Size(0), bins.Size(1), (y, x) =>
        {
            Bin<TValue> bin = default;
            for (int dy = 0; dy < Math.Min(height, rows - y * height); dy++)
            {
                for (int dx = 0; dx < Math.Min(width, columns - x * width); dx++)
                    bin = bin.Merge(binOf(source[y * height + dy, x * width + dx]));
            }

            bins[y, x] = bin;
        });
        return Shrink(bins, longestSide, Shader.Function((Bin<TValue> bin) => bin), blockSize * height * width);

        int StepAlong(int size) => Math.Clamp(size / Plots.ShortestSide, 1, step);

        static int Parts(int size, int partSize) => (size - 1) / partSize + 1;

        static Bin<double> Widen(Bin<TValue> bin) =>
            new(double.CreateTruncating(bin.Min), double.CreateTruncating(bin.Max), double.CreateTruncating(bin.Mean), bin.Count);
    }
}
