namespace KernelDsl.Tests.Cpu;

/// <summary>Composes the kinds of index and condition that the compiler finds patterns in. They run on the host too.</summary>
internal sealed class RandomIndices(Random random)
{
    public Func<int, int, int> Index(int depth)
    {
        if (depth == 0)
        {
            var start = Uniform();
            return random.Next(5) == 0 ? start : Shader.Function((int y, int x) => x + start(y, x));
        }

        var (a, b, u) = (Index(depth - 1), Index(random.Next(depth)), Uniform());
        var size = Number(Pick(1, 2, 3, 4, 7, 8, 16, 24, 32, 50, 64));
        int factor = Pick(-3, -1, 2, 3, 4, 5, 16, 17), bits = random.Next(1, 6);
        switch (random.Next(14))
        {
            case 0: return Shader.Function((int y, int x) => a(y, x) + b(y, x));
            case 1: return Shader.Function((int y, int x) => u(y, x) - a(y, x));
            case 2: return Shader.Function((int y, int x) => a(y, x) * Shader.Constant(factor));
            case 3: return Shader.Function((int y, int x) => a(y, x) / size(y, x));
            case 4: return Shader.Function((int y, int x) => a(y, x) % size(y, x));
            case 5: return Shader.Function((int y, int x) => a(y, x) >> Shader.Constant(bits));
            case 6: return Shader.Function((int y, int x) => a(y, x) & (size(y, x) - 1));
            case 7: return Shader.Function((int y, int x) => a(y, x) ^ size(y, x));
            case 8: return Shader.Function((int y, int x) => Math.Clamp(a(y, x), 0, 3 * size(y, x)));
            case 9: return Shader.Function((int y, int x) => Math.Min(a(y, x), b(y, x)));
            case 10: return Shader.Function((int y, int x) => Math.Abs(a(y, x)));
            case 11: return Shader.Function((int y, int x) => y * size(y, x) + a(y, x));
            case 12: return Shader.Function((int y, int x) => (int)((uint)a(y, x) % (uint)size(y, x)) | (y << Shader.Constant(bits)));
            default:
                var test = Condition(depth - 1);
                return Shader.Function((int y, int x) => test(y, x) ? a(y, x) : b(y, x));
        }
    }

    public Func<int, int, bool> Condition(int depth)
    {
        var (a, limit) = (Index(depth), Number(random.Next(-2, 70)));
        switch (random.Next(7))
        {
            case 0: return Shader.Function((int y, int x) => a(y, x) < limit(y, x));
            case 1: return Shader.Function((int y, int x) => a(y, x) >= limit(y, x));
            case 2: return Shader.Function((int y, int x) => a(y, x) != limit(y, x));
            case 3: return Shader.Function((int y, int x) => (uint)(a(y, x) - 3) <= (uint)limit(y, x));
            case 4: return Shader.Function((int y, int x) => (x * x + y) % 5 < 3);
            default:
                var (first, second) = (Condition(0), Condition(0));
                return random.Next(2) == 0
                    ? Shader.Function((int y, int x) => first(y, x) && second(y, x))
                    : Shader.Function((int y, int x) => first(y, x) || !second(y, x));
        }
    }

    public T Pick<T>(params ReadOnlySpan<T> options) => options[random.Next(options.Length)];

    private Func<int, int, int> Uniform() => random.Next(5) == 0 ? Shader.Function((int y, int x) => y) : Number(Pick(0, 0, 0, 1, -1, 5, -16, 32));

    private Func<int, int, int> Number(int value) =>
        random.Next(2) == 0 ? Shader.Function((int y, int x) => value) : Shader.Function((int y, int x) => Shader.Constant(value));
}
