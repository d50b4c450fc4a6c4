using System.Numerics;
using System.Runtime.CompilerServices;

namespace KernelDsl.Fourier;

/// <summary>A plain transform in double precision, for the tables that are themselves spectra. Lengths have small primes only.</summary>
internal static class HostTransform
{
    /// <summary>Uses the array given as scratch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Complex[] Forward(Complex[] values)
    {
        int length = values.Length, done = 1;
        var (roots, next) = (new Complex[length], new Complex[length]);
        for (int k = 0; k <= length / 2; k++)
        {
            roots[k] = UnitRoots.Of(k, length);
            roots[(length - k) % length] = Complex.Conjugate(roots[k]);
        }

        foreach (int radix in Factoring.Primes(length))
        {
            int part = length / radix, blocks = part / done;
            for (int block = 0; block < blocks; block++)
            {
                for (int k = 0; k < radix; k++)
                {
                    var sums = next.AsSpan((block * radix + k) * done, done);
                    values.AsSpan(block * done, done).CopyTo(sums);
                    for (int j = 1; j < radix; j++)
                    {
                        var root = roots[j * k % radix * part];
                        for (int d = 0; d < done; d++)
                            sums[d] += values[j * part + block * done + d] * root;
                    }

                    for (int d = 0; k > 0 && d < done; d++)
                        sums[d] *= roots[block * k * done];
                }
            }

            (values, next, done) = (next, values, done * radix);
        }

        return values;
    }
}
