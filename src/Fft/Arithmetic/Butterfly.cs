namespace KernelDsl.Fourier;

/// <summary>Straight-line code for a forward transform of a few values.</summary>
internal static class Butterfly
{
    /// <summary>
    /// Asks for each input once, as late as it can, and hands each output over as soon as it is known, which keeps few values alive.
    /// All inputs are asked for before the first output, so the two may share memory.
    /// </summary>
    public static void Emit(int radix, Func<int, ComplexValue> input, Action<int, ComplexValue> output)
    {
        int first = FirstFactor(radix);
        if (radix == 1)
            output(0, input(0));
        else if (radix == 2)
            Two(input, output);
        else if (first == radix)
            OddPrime(radix, input, output);
        else
            Composite(first, radix / first, input, output);
    }

    /// <summary>About how many arithmetic instructions <see cref="Emit"/> makes.</summary>
    public static int Operations(int radix)
    {
        int first = FirstFactor(radix), second = radix / first;
        if (first == radix)
            return radix <= 2 ? 4 * (radix - 1) : (radix - 1) * (radix + 3);
        int twiddles = second % first == 0 || first % second == 0 ? 2 * (first - 1) * (second - 1) - (radix % 4 == 0 ? 2 : 0) : 0;
        return second * Operations(first) + first * Operations(second) + twiddles;
    }

    // A factor that shares no prime with the rest needs no twiddles. Failing that, the square root has the fewest.
    private static int FirstFactor(int radix)
    {
        var primes = Factoring.Primes(radix);
        if (primes.Count <= 1)
            return radix;
        int power = primes.LastIndexOf(primes[0]) + 1;
        return (int)Math.Round(Math.Pow(primes[0], power < primes.Count ? power : (power + 1) / 2));
    }

    private static void Two(Func<int, ComplexValue> input, Action<int, ComplexValue> output)
    {
        var (a, b) = (input(0), input(1));
        var (sum, difference) = (a + b, a - b);
        output(0, sum);
        output(1, difference);
    }

    // Inputs j and radix - j meet the same cosine and opposite sines, which halves the multiplications.
    private static void OddPrime(int radix, Func<int, ComplexValue> input, Action<int, ComplexValue> output)
    {
        int half = radix / 2;
        var (sums, differences) = (new ComplexValue[half + 1], new ComplexValue[half + 1]);
        var total = sums[0] = input(0);
        for (int j = 1; j <= half; j++)
        {
            var (low, high) = (input(j), input(radix - j));
            (sums[j], differences[j]) = (low + high, low - high);
            total += sums[j];
        }

        output(0, total);
        for (int k = 1; k <= half; k++)
        {
            ComplexValue even = sums[0], odd = default;
            for (int j = 1; j <= half; j++)
            {
                var root = UnitRoots.Of(j * k, radix);
                even += sums[j] * root.Real;
                odd += differences[j] * root.Imaginary;
            }

            output(k, even + odd.TimesI);
            output(radix - k, even - odd.TimesI);
        }
    }

    // Good and Thomas's index maps for coprime factors, else Cooley and Tukey's.
    private static void Composite(int first, int second, Func<int, ComplexValue> input, Action<int, ComplexValue> output)
    {
        int radix = first * second;
        bool coprime = second % Factoring.Primes(first)[0] != 0;
        var between = new ComplexValue[radix];
        for (int b = 0; b < second; b++)
            Emit(first, a => input(coprime ? (a * second + b * first) % radix : a * second + b), (k, value) => between[k * second + b] = value);
        for (int k = 0; k < first; k++)
        {
            Emit(second, b => coprime ? between[k * second + b] : between[k * second + b] * UnitRoots.Of(k * b, radix), (m, value) =>
            {
                int index = k + (coprime ? 0 : first * m);
                while (coprime && index % second != m)
                    index += first;
                output(index, value);
            });
        }
    }
}
