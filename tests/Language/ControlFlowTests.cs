namespace KernelDsl.Tests.Language;

[Trait("Rerun", "Full")]
public sealed class ControlFlowTests
{
    private enum Shade : byte { Dark = 1, Light = 200 }

    public static TheoryData<Backend> Backends => TestDevices.All;

    [Theory, MemberData(nameof(Backends))]
    public void Every_loop_takes_break_continue_and_return(Backend backend) => Agreement.Check(backend, Agreement.SmallIntegers, Shader.Function((int n) =>
    {
        int sum = 0;
        for (int i = 0, j = n; i < j; i++, j--)
        {
            if (i % 3 == 1)
                continue;
            int k = 0;
            while (true)
            {
                if (++k > i)
                    break;
                if (k * j == 57)
                    return -sum;
                sum += k;
            }
        }

        do
        {
            if ((sum & 1) == 0)
                continue;
            sum += 3;
        }
        while (--n > 30);

        Span<int> values = [n, sum, 7];
        foreach (ref int value in values)
            value *= 2;
        foreach (int value in values[1..])
            sum ^= value;
        return sum + values[^3];
    }));

    [Theory, MemberData(nameof(Backends))]
    public void Patterns_match_in_order(Backend backend) => Agreement.Check(backend, Agreement.SmallIntegers, Shader.Function((int n) =>
    {
        var point = new Point(n % 4, n / 4);
        int first = point switch
        {
            (0, 0) => 1,
            { X: 0 } or { Y: 0 } => 2,
            var (x, y) when x == y => 3,
            { X: > 1 and < 3, Y: not 5 } => 4,
            _ => 5,
        };
        int second = (n % 3, n % 5 == 0) switch { (0, true) => 15, (0, _) => 3, (_, true) => 5, _ => n };
        var shade = n < 10 ? Shade.Dark : Shade.Light;
        int third = 0;
        for (int i = 0; i < 3; i++)
        {
            switch (n + i)
            {
                case < 0:
                    continue;
                default:
                    third += 100;
                    break;
                case 3 or 4:
                case 20 when shade == Shade.Light:
                    if (i == 1)
                        break;
                    third += 7;
                    break;
            }

            third++;
        }

        return (first, second, third, shade);
    }));

    [Theory, MemberData(nameof(Backends))]
    public void A_hundred_early_returns_do_not_nest_past_what_drivers_take(Backend backend)
    {
        Func<int, int> chain = Shader.Function((int x) => -x);
        for (int i = 0; i < 90; i++)
        {
            var (next, key) = (chain, i);
            chain = Shader.Function((int x) => x == key ? key * key : next(x));
        }

        Agreement.Check(backend, [.. Enumerable.Range(-2, 100)], chain);
    }

    [Theory, MemberData(nameof(Backends))]
    public void Operands_are_evaluated_from_left_to_right(Backend backend)
    {
        static int Twice(ref int value) => value *= 2;
        static int Mix(int a, int b = 4, int c = 9) => (a * 100) + (b * 10) + c;
        Agreement.Check(backend, Agreement.SmallIntegers, Shader.Function((int n) =>
        {
            int a = n + Twice(ref n) + n++ - n;
            int b = Mix(c: n++, a: n++);
            (n, a) = (a, n);
            n += n += 2;
            return (a, b, n, Mix(n, Twice(ref n)));
        }));
    }

    [Theory, MemberData(nameof(Backends))]
    public void References_alias_what_they_were_bound_to(Backend backend)
    {
        static ref int Larger(ref int a, ref int b)
        {
            if (a > b)
                return ref a;
            return ref b;
        }

        static void Split(in Point point, out int x, out int y) => (x, y) = point;
        Agreement.Check(backend, Agreement.SmallIntegers, Shader.Function((int n) =>
        {
            Span<int> slots = stackalloc int[4];
            int at = n & 3;
            ref int slot = ref slots[at];
            at = 0;
            slot = n;
            Split(new Point(n, 20), out int x, out int y);
            Larger(ref x, ref y) += 1000;
            Larger(ref slots[1], ref slots[at])--;
            return (x, y, slots[0], slots[1], slots[3]);
        }));
    }

    [Theory, MemberData(nameof(Backends))]
    public void Spans_and_buffers_can_be_chosen_and_sliced_at_run_time(Backend backend)
    {
        var device = TestDevices.Get(backend);
        using var evens = device.Upload(new[] { 0, 2, 4, 6 });
        using var odds = device.Upload(new[] { 1, 3 });
        Assert.Equal([9, 14, 13, 16], Agreement.Run(backend, [0, 1, 2, 3], Shader.Function((int n) =>
        {
            Span<int> first = [1, 2, 3], second = [10];
            var chosen = n % 2 == 0 ? first : second;
            var source = n % 2 == 0 ? evens : odds;
            int sum = source[n / 2] + (source.Length / 4 * (n + 3)) + (n % 2 * 3);
            for (var rest = first; !rest.IsEmpty; rest = rest[1..])
                sum += n % 2 == 0 ? rest[0] : 0;
            return sum + (chosen.Length == 1 ? chosen[0] : 0);
        })));
    }

    [Theory, MemberData(nameof(Backends))]
    public void Local_functions_and_lambdas_share_the_shaders_locals(Backend backend)
    {
        static int ApplyTwice(Func<int, int> f, int x) => f(f(x));
        int offset = 3;
        Agreement.Check(backend, Agreement.SmallIntegers, Shader.Function((int n) =>
        {
            int calls = 0;
            int Next() => (++calls * n) + offset;
            int sum = Next() + Next();
            return (sum, ApplyTwice(x => x * calls + n, sum), calls);
        }));
    }

    private readonly record struct Point(int X, int Y);
}
