using System.Numerics;

namespace KernelDsl.Tests;

/// <summary>The definitions, in double precision on the host. They share no code with the library.</summary>
internal static class Reference
{
    public static Complex[] Forward(Complex[] values, int[] shape, params int[] axes) =>
        axes.Aggregate(values, (current, axis) => AlongAxis(current, shape, axis, shape[axis], Forward));

    public static Complex[] Inverse(Complex[] values, int[] shape, params int[] axes) => axes.Aggregate(values, (current, axis) =>
        AlongAxis(current, shape, axis, shape[axis], line =>
            [.. Forward([.. line.Select(Complex.Conjugate)]).Select(z => Complex.Conjugate(z) / line.Length)]));

    /// <summary>The first n/2 + 1 elements along the axis.</summary>
    public static Complex[] LowerHalf(Complex[] values, int[] shape, int axis) =>
        AlongAxis(values, shape, axis, shape[axis] / 2 + 1, line => line[..(line.Length / 2 + 1)]);

    public static Complex[] AlongAxis(Complex[] values, int[] shape, int axis, int length, Func<Complex[], Complex[]> transform)
    {
        int inner = Signals.Count(shape[(axis + 1)..]), lines = values.Length / shape[axis];
        var result = new Complex[lines * length];
        for (int i = 0; i < lines; i++)
        {
            var line = new Complex[shape[axis]];
            for (int k = 0; k < line.Length; k++)
                line[k] = values[(i / inner * line.Length + k) * inner + i % inner];
            line = transform(line);
            for (int k = 0; k < length; k++)
                result[(i / inner * length + k) * inner + i % inner] = line[k];
        }

        return result;
    }

    /// <summary>SciPy's definitions, summed directly.</summary>
    public static Complex[] Dct(Complex[] line, int type, bool orthogonal)
    {
        int n = line.Length;
        long period = type == 1 ? 8 * (n - 1) : 8 * n;
        double[] cosines = [.. Enumerable.Range(0, (int)period).Select(i => double.CosPi(2.0 * i / period))];
        bool IsEnd(int i) => i == 0 || (type == 1 && i == n - 1);
        var result = new Complex[n];
        for (int k = 0; k < n; k++)
        {
            for (int j = 0; j < n; j++)
            {
                double weight = type is 1 or 3 && IsEnd(j) ? orthogonal ? Math.Sqrt(2) : 1 : 2;
                result[k] += weight * line[j] * cosines[(2L * j + (type is 2 or 4 ? 1 : 0)) * (2 * k + (type is 3 or 4 ? 1 : 0)) % period];
            }

            if (orthogonal)
                result[k] /= Math.Sqrt(period / 4 * (type is 1 or 2 && IsEnd(k) ? 2 : 1));
        }

        return result;
    }

    /// <summary>Summed directly. The two shapes have one rank.</summary>
    public static Complex[] Convolve(Complex[] signal, int[] signalShape, Complex[] kernel, int[] kernelShape, ConvolveMode mode, bool correlate)
    {
        int[] shape = ConvolvedShape(signalShape, kernelShape, mode);
        var result = new Complex[Signals.Count(shape)];
        for (int i = 0; i < signal.Length; i++)
        {
            for (int j = 0; j < kernel.Length; j++)
            {
                int at = 0, stride = 1;
                for (int axis = shape.Length - 1, p = i, q = j; axis >= 0 && at >= 0; stride *= shape[axis--])
                {
                    int n = signalShape[axis], m = kernelShape[axis], offset = correlate ? -(q % m) : q % m;
                    int place = p % n + offset + (correlate && mode != ConvolveMode.Circular ? m - 1 : 0);
                    place = mode == ConvolveMode.Circular ? (place + n) % n : place - (n + m - 1 - shape[axis]) / 2;
                    at = place >= 0 && place < shape[axis] ? at + place * stride : -1;
                    (p, q) = (p / n, q / m);
                }

                if (at >= 0)
                    result[at] += signal[i] * (correlate ? Complex.Conjugate(kernel[j]) : kernel[j]);
            }
        }

        return result;
    }

    public static int[] ConvolvedShape(int[] signal, int[] kernel, ConvolveMode mode) =>
        [.. signal.Zip(kernel, (n, m) => mode == ConvolveMode.Full ? n + m - 1 : mode == ConvolveMode.Valid ? Math.Abs(n - m) + 1 : n)];

    public static Complex[] Forward(Complex[] line)
    {
        int n = line.Length;
        if (BitOperations.IsPow2(n))
            return PowerOfTwo(line);

        int size = (int)BitOperations.RoundUpToPowerOf2(2 * (uint)n);
        var (chirp, signal, response) = (new Complex[n], new Complex[size], new Complex[size]);
        for (int j = 0; j < n; j++)
        {
            chirp[j] = HalfTurns(-(double)((long)j * j % (2L * n)) / n);
            signal[j] = line[j] * chirp[j];
            response[j] = response[(size - j) % size] = Complex.Conjugate(chirp[j]);
        }

        var product = PowerOfTwo([.. PowerOfTwo(signal).Zip(PowerOfTwo(response), (a, b) => a * b)]);
        return [.. chirp.Select((turn, k) => turn * product[(size - k) % size] / size)];
    }

    private static Complex[] PowerOfTwo(Complex[] line)
    {
        int n = line.Length;
        var (values, roots) = (new Complex[n], new Complex[n / 2]);
        for (int i = 0, reversed = 0; i < n; i++)
        {
            values[reversed] = line[i];
            int bit = n / 2;
            for (; bit > 0 && (reversed & bit) != 0; bit /= 2)
                reversed ^= bit;
            reversed |= bit;
        }

        for (int half = 1; half < n; half *= 2)
        {
            for (int k = 0; k < half; k++)
                roots[k] = HalfTurns(-(double)k / half);
            for (int start = 0; start < n; start += 2 * half)
            {
                for (int k = 0; k < half; k++)
                {
                    var (even, odd) = (values[start + k], values[start + half + k] * roots[k]);
                    (values[start + k], values[start + half + k]) = (even + odd, even - odd);
                }
            }
        }

        return values;
    }

    private static Complex HalfTurns(double count) => new(double.CosPi(count), double.SinPi(count));
}
