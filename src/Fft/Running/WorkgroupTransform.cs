namespace KernelDsl.Fourier;

/// <summary>
/// A transform of a shared span by a whole workgroup, as shader code, in Stockham's self-sorting order.
/// It needs no shared memory beside the span: each invocation holds its results until all have read their inputs.
/// </summary>
[ShaderFunction]
internal static class WorkgroupTransform
{
    /// <summary>The sign is that of the exponent. The result is multiplied by the scale.</summary>
    public static void Run(Span<ComplexF> values, float sign, float scale)
    {
        int threads = Workgroup.Size.X * Workgroup.Size.Y * Workgroup.Size.Z;
        Span<ComplexF> held = stackalloc ComplexF[4 * (((values.Length + 3) / 4 + threads - 1) / threads)];
        Workgroup.Barrier();

        int done = 1;
        for (; values.Length % 4 == 0 && values.Length / done % 4 == 0; done *= 4)
            RadixFour(values, held, threads, done, sign, done == 1 ? scale : 1);
        for (int radix = 2; done < values.Length; radix++)
        {
            if (radix * radix > values.Length / done)
                radix = values.Length / done;
            for (; values.Length / done % radix == 0; done *= radix)
                AnyRadix(values, held, threads, done, radix, sign, done == 1 ? scale : 1);
        }
    }

    private static void RadixFour(Span<ComplexF> values, Span<ComplexF> held, int threads, int done, float sign, float scale)
    {
        int count = values.Length / 4;
        for (int turn = 0; turn < held.Length / 4; turn++)
        {
            int i = Invocation.LocalIndex + turn * threads;
            if (i < count)
            {
                var (once, twice) = (Root(i & (done - 1), 4 * done, sign), Root(i & (done - 1), 2 * done, sign));
                var (a, b, c, d) = (values[i], values[i + count] * once, values[i + 2 * count] * twice, values[i + 3 * count] * (once * twice));
                var turned = new ComplexF(sign * (d.Imaginary - b.Imaginary), sign * (b.Real - d.Real));
                held[4 * turn] = a + c + (b + d);
                held[4 * turn + 1] = a - c + turned;
                held[4 * turn + 2] = a + c - (b + d);
                held[4 * turn + 3] = a - c - turned;
            }
        }

        Workgroup.Barrier();
        for (int turn = 0; turn < held.Length / 4; turn++)
        {
            int i = Invocation.LocalIndex + turn * threads, within = i & (done - 1);
            if (i < count)
            {
                for (int k = 0; k < 4; k++)
                    values[4 * (i - within) + within + k * done] = held[4 * turn + k] * scale;
            }
        }

        Workgroup.Barrier();
    }

    // Each output is a plain sum, which serves any prime at a cost that grows with it.
    private static void AnyRadix(Span<ComplexF> values, Span<ComplexF> held, int threads, int done, int radix, float sign, float scale)
    {
        int order = done * radix;
        for (int turn = 0; turn < held.Length; turn++)
        {
            int i = Invocation.LocalIndex + turn * threads;
            if (i < values.Length)
            {
                int first = i / order * done + i % done, step = i % order, power = 0;
                var sum = values[first];
                for (int j = 1; j < radix; j++)
                {
                    power = power + step < order ? power + step : power + step - order;
                    sum += values[first + j * (values.Length / radix)] * Root(power, order, sign);
                }

                held[turn] = sum * scale;
            }
        }

        Workgroup.Barrier();
        for (int turn = 0; turn < held.Length; turn++)
        {
            int i = Invocation.LocalIndex + turn * threads;
            if (i < values.Length)
                values[i] = held[turn];
        }

        Workgroup.Barrier();
    }

    // Whole quarter turns are taken out in integers, so the angle is small and its rounding error is too.
    private static ComplexF Root(int power, int order, float sign)
    {
        int quarters = (8 * power + order) / (2 * order);
        float angle = (4 * power - quarters * order) * (MathF.PI / 2) / order;
        var (cos, sin) = (MathF.Cos(angle), MathF.Sin(angle));
        if ((quarters & 1) != 0)
            (cos, sin) = (-sin, cos);
        return (quarters & 2) != 0 ? new ComplexF(-cos, -sign * sin) : new ComplexF(cos, sign * sin);
    }
}
