namespace KernelDsl.Fourier;

internal static class Factoring
{
    /// <summary>Ascending, with repeats.</summary>
    public static List<int> Primes(int number)
    {
        var primes = new List<int>();
        for (int prime = 2; (long)prime * prime <= number; prime++)
        {
            for (; number % prime == 0; number /= prime)
                primes.Add(prime);
        }

        if (number > 1)
            primes.Add(number);
        return primes;
    }

    public static int LargestPrime(int number) => number == 1 ? 1 : Primes(number)[^1];

    /// <summary>Ascending, with 1 and the number itself.</summary>
    public static List<int> Divisors(int number)
    {
        var divisors = new List<int>();
        for (int divisor = 1; (long)divisor * divisor <= number; divisor++)
        {
            if (number % divisor == 0)
                divisors.Add(divisor);
        }

        for (int i = divisors.Count - 1; i >= 0; i--)
        {
            if (number / divisors[i] != divisors[i])
                divisors.Add(number / divisors[i]);
        }

        return divisors;
    }

    /// <summary>The ascending factors whose costs have the least sum. A factor that cannot be used costs infinity; null if none will do.</summary>
    public static int[]? Cheapest(int number, Func<int, double> cost)
    {
        if (number == 1)
            return [1];
        var divisors = Divisors(number);
        var costs = new double[divisors.Count];
        var totals = new double[divisors.Count];
        var choices = new int[divisors.Count];
        for (int whole = 1; whole < divisors.Count; whole++)
        {
            (costs[whole], totals[whole]) = (cost(divisors[whole]), double.PositiveInfinity);
            for (int factor = 1; factor <= whole; factor++)
            {
                if (double.IsInfinity(costs[factor]) || divisors[whole] % divisors[factor] != 0)
                    continue;
                double total = costs[factor] + totals[divisors.BinarySearch(divisors[whole] / divisors[factor])];
                if (total < totals[whole])
                    (totals[whole], choices[whole]) = (total, divisors[factor]);
            }
        }

        if (double.IsInfinity(totals[^1]))
            return null;
        var factors = new List<int>();
        for (; number > 1; number /= factors[^1])
            factors.Add(choices[divisors.BinarySearch(number)]);
        factors.Sort();
        return [.. factors];
    }

    /// <summary>The numbers from <paramref name="least"/> to the next power of two that have no prime above 7, ascending.</summary>
    public static List<long> SmoothFrom(long least)
    {
        long most = (long)System.Numerics.BitOperations.RoundUpToPowerOf2((ulong)Math.Max(least, 1));
        var found = new List<long>();
        for (long sevens = 1; sevens <= most; sevens *= 7)
        {
            for (long fives = sevens; fives <= most; fives *= 5)
            {
                for (long threes = fives; threes <= most; threes *= 3)
                {
                    long number = threes;
                    while (number < least)
                        number *= 2;
                    if (number <= most)
                        found.Add(number);
                }
            }
        }

        found.Sort();
        return found;
    }

    public static int DivideUp(int number, int divisor) => (int)(((long)number + divisor - 1) / divisor);

    public static int RoundUp(int number, int multiple) => DivideUp(number, multiple) * multiple;

    public static int Product(ReadOnlySpan<int> numbers)
    {
        int product = 1;
        foreach (int number in numbers)
            product = checked(product * number);
        return product;
    }
}
