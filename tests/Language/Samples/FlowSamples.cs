using static KernelDsl.Tests.Samples.SampleCatalog;

namespace KernelDsl.Tests.Samples;

public static class FlowSamples
{
    public static Sample LoopsOfEveryShape() => Shader.Function(long (int x) =>
    {
        long total = 0;
        for (int i = 0, j = x; i < j; i++, j -= 2)
            total += i * j;
        int k = x;
        for (; ; )
        {
            if (k++ > 10)
                break;
        }

        do
        {
            if (k % 3 == 0)
                continue;
            total ^= k;
        }
        while (--k > 0);
        for (k = 0; k < x; total += k++)
        {
        }

        while (Halve(x, out int half) && half is > 1 and var kept)
            x = kept;
        for (float t = 0; t < 1; t += 0.3f)
            total++;
        for (var (a, b) = (0, 1); a < 20; (a, b) = (b, a + b))
            total += a;
        return Mix(total, k, x);

        static bool Halve(int value, out int half) => (half = value / 2) != 0;
    });

    public static Sample SwitchesInsideLoops() => Shader.Function(long (int x) =>
    {
        long total = 0;
        for (int i = 0; i < x; i++)
        {
            switch (i % 7)
            {
                default:
                    total += 3;
                    break;
                case 0:
                case 1 when x > 10:
                    continue;
                case 2:
                    int shared = i * 2;
                    if (shared > 20)
                        break;
                    total += shared;
                    break;
                case 3:
                    shared = 5;
                    while (true)
                    {
                        if (++shared > i)
                            break;
                    }

                    total += shared;
                    break;
                case var n and > 5 when n + i > 30:
                    return -total;
            }

            total *= 3;
        }

        return total;
    });

    public static Sample SwitchesOnEveryType() => Shader.Function(long (int x) =>
    {
        int result = 0;
        switch (x > 3)
        {
            case true: result += 1; break;
            case false: result += 2; break;
        }

        switch (x * 0x100000000L)
        {
            case 0x200000000: result += 10; break;
            case < 0: result += 20; break;
        }

        switch (x % 2, x % 3)
        {
            case (0, 0): result += 100; break;
            case (0, _) or (_, 0): result += 200; break;
            case var (a, b) when a == b: result += 300; break;
        }

        int real = (x == 1 ? float.NaN : x * 0.5f) switch { float.NaN => 1, 0 => 2, > 4.5f and <= 7 => 3, < -1 => 4, _ => 5 };
        return Mix(result, real, (byte)x switch { 0 => 1, >= 128 => 2, not 5 => 3, _ => 4 }, (ulong)x switch { > long.MaxValue => 1L, _ => 2.5 > x ? 3 : 4 });
    });

    public static Sample NestedPatterns() => Shader.Function(long (int x) =>
    {
        var box = new Box(new(x, x % 5), new(x % 3, -x), x > 20);
        int kind = box switch
        {
            { Filled: true, Low.Y: 0 or 1 } => 1,
            (Low: (> 10, var y), High: { X: not 0 } corner, _) when y < corner.X + 2 => corner.Y,
            { Low: { X: < 0 } and (_, -1 or -2) } => 3,
            Box { Area: > 10 } whole => whole.Area,
            { } => 5,
        };
        return Mix(kind, Bit(box is not { Low.X: 3 }), x is int same and (> 2 or -1) ? same : 0, Bit(box.High is (0, _)));
    });

    public static Sample ListPatterns() => Shader.Function(long (int x) =>
    {
        Span<int> all = [x % 2, x % 3, x % 5, x];
        return all[..((x + 7) % 5)] switch
        {
            [] => -1,
            [0] => -2,
            [var only] => only + 10,
            [_, > 0] => -3,
            [1, .., var last] when last > 1 => last * 100,
            [_, .. [0, ..], _] => -4,
            [_, .. var middle, _] => middle.Length > 0 ? middle[^1] + middle.Length * 1000 : 7,
        };
    });

    public static Sample Tuples() => Shader.Function(long (int x) =>
    {
        (int Count, float Mean) pair = (x, x * 0.5f);
        (long, double) wider = pair;
        var nested = (pair, (Flag: x > 3, 4));
        var nine = (x, 2, 3, 4, 5, 6, 7, Eighth: x * 8, 9);
        var ((count, _), (flag, four)) = nested;
        int a = 1, b = 2, c;
        (a, b, c) = (b + x, a, a + b);
        (a, int fresh) = (a + 1, a);
        nine.Eighth += 3;
        nine.Item9++;
        pair.Count *= 2;
        var copy = (a, b) = (b, a);
        return Mix(wider.Item1, Bits(wider.Item2), count, Bit(flag), four, a, b, c, fresh, nine.Item8, nine.Item9, pair.Count, copy.b,
            Bit(pair == (4, 1f)), Bit((x, 1L) != (3L, 1)), Bit(nested == ((4, 2), (true, 4))), Bit(pair.Equals((4, 1f))), (pair with { Count = 1 }).Count);
    });

    public static Sample DeconstructionAsAWholeBody() => Shader.Function(long (int x) =>
    {
        int a = 0, b = 0;
        void Take(Point point) => (a, b) = point;
        Action swap = () => (a, b) = (b, a);
        Take(new(x, 3));
        swap();
        for (int i = 0; i < 2; i++, ((a, _), b) = (new Point(b, i), a + 1))
            b *= 2;
        return Mix(a, b);
    });

    public static Sample TargetTyping() => Shader.Function(long (int x) =>
    {
        (long a, float b) = (x, x);
        (byte c, _) = (1, 2);
        (a, b) = x > 2 ? (a + 1, 2f) : (3, b * 2);
        (int d, double e) = x switch { 0 => (1, 1), 1 => default, _ => (x, 0.5) };
        int f, g;
        (f, g) = (default, c);
        (float X, float Y) point = (1, x);
        Point other = x > 0 ? new(1, 2) : default;
        double mixed = x > 5 ? x : x < 0 ? 0.5f : 2L;
        Span<(short, Point)> pairs = [(1, new(x, 2)), default];
        (pairs[1].Item1, (f, pairs[1].Item2.Y)) = pairs[0];
        return Mix(a, Bits(b), c, d, Bits(e), f, g, Bits(point.Y), other.Y, Bits(mixed),
            pairs[1].Item2.Y, Bit((x, other) == (1, new Point(1, 2))), Bit(point == default));
    });

    public static Sample FunctionsThatMakeFunctions() => Shader.Function(long (int x) =>
    {
        var next = Counter(x);
        var step = Choose(x);
        var withDefault = (int a, int b = 4) => a * b;
        Visitor visit = (ref int value, out int before) => value = (before = value) + 1;
        visit(ref x, out int old);
        return Mix(next(), next(), step(x), Compose(step, v => v - old)(3), withDefault(x), withDefault(x, 2));

        static Func<int> Counter(int start) => () => start++;
        static Func<int, int> Compose(Func<int, int> first, Func<int, int> second) => v => second(first(v));
        static Func<int, int> Choose(int kind)
        {
            if (kind > 4)
            {
                int factor = kind * 3;
                return v => v * factor;
            }

            return v => v + kind;
        }
    });

    public static Sample CountersMadeInBranches() => Shader.Function(long (int x) =>
    {
        var next = x > 3 ? Counter(x) : Counter(-x);
        return Mix(next(), next());

        static Func<int> Counter(int start)
        {
            int count = start;
            return () => count += 2;
        }
    });

    public static Sample DeclarationsInConditions() => Shader.Function(long (int x) =>
    {
        long total = 0;
        for (int i = 0; Next(i, out int square) && square < x; i += square is var s && s > 3 ? 2 : 1)
            total += square;
        if (!(x > 2 && Next(x, out var late)))
            return total;
        switch (late % 4)
        {
            case 0 when Next(late, out int extra) && extra > 300:
                const int Bonus = 7;
                return extra + Bonus;
            case 1:
                int Local() => late + Bonus;
                return Local();
        }

        return late switch { < 20 when Next(late, out int z) => z, var other => other switch { > 100 => other, _ => -other } };

        static bool Next(int value, out int square) => (square = value * value) < 1000;
    });

    public static Sample LocalFunctions() => Shader.Function(long (int x) =>
    {
        int calls = 0;
        int Next() => ++calls * x;
        T Twice<T>(Func<T, T> step, T start) => step(step(start));
        void Add(int amount = 5, int times = 1) => calls += amount * times;
        Add(times: Next(), amount: Next());
        Add();
        long sum = 0;
        for (int i = 0; i < 3; i++)
        {
            int scale = i + x;
            Action bump = () => sum += scale++ + Next();
            bump();
            bump.Invoke();
            sum += scale;
        }

        var pick = x > 2 ? (Func<int, int>)(v => v + calls) : Math.Abs;
        return Mix(calls, sum, Twice(v => v * 3 + calls, x), Bits(Twice(static delegate (float v) { return v * v; }, 1.5f)), pick(x), Late());

        int Late() => Next() + calls;
    });

    public static Sample VariablesDeclaredAfterTheirFunction() => Shader.Function(long (int x) =>
    {
        int Scaled() => x * 2;
        int first = Scaled();
        x++;
        int late;
        Set();
        if (x > 3)
        {
            int inner = 1;
            late += inner;
        }
        else
        {
            float inner = 2.5f;
            late += (int)inner;
        }

        return Mix(first, Scaled(), late);

        void Set() => late = first + x;
    });

    public static Sample References() => Shader.Function(long (int x) =>
    {
        int a = x, b = 3;
        ref int larger = ref Larger(ref a, ref b);
        larger += 10;
        Larger(ref a, ref b)--;
        ref readonly int view = ref a;
        a *= 2;
        Swap(ref a, ref a);
        Swap(ref a, ref b);
        return Mix(view, a, b, Sum(in a, a++), Sum(a + 1, 2), Aliased(ref b, ref b), Peek(ref b));

        static ref int Larger(ref int p, ref int q) => ref p > q ? ref p : ref q;
        static void Swap<T>(ref T p, ref T q) => (p, q) = (q, p);
        static int Sum(in int p, int q) => p * 100 + q;
        static int Peek(ref readonly int p) => p;
        static int Aliased(ref int p, ref int q)
        {
            p++;
            q *= 2;
            return p;
        }
    });

    public static Sample ConditionalCalls() => Shader.Function(long (int x) =>
    {
        Never(x++);
        Overloaded(x);
        return Mix(x, Overloaded((byte)x), Overloaded(x * 1L), Overloaded(1f * x), Line());
    });

    [System.Diagnostics.Conditional("NEVER_DEFINED")]
    private static void Never(int value) => Console.WriteLine(value);

    private static int Overloaded(int value) => 1;

    private static int Overloaded(long value) => 2;

    private static int Overloaded(double value) => 3;

    private static int Line([System.Runtime.CompilerServices.CallerLineNumber] int line = 0) => line;

    private delegate void Visitor(ref int value, out int before);

    private record struct Point(int X, int Y);

    private readonly record struct Box(Point Low, Point High, bool Filled)
    {
        public int Area => (High.X - Low.X) * (High.Y - Low.Y);
    }
}
