using System.Diagnostics.CodeAnalysis;
using static KernelDsl.Tests.Samples.SampleCatalog;

namespace KernelDsl.Tests.Samples;

public static class StructSamples
{
    public static Sample Constructors() => Shader.Function(long (int x) =>
    {
        Counter zero = default, plain = new(), given = new(x), chained = new(x, 3);
        var scaled = new Scaled(x, 3);
        scaled.Grow();
        Counter unassigned;
        unassigned.Value = x;
        return Mix(zero.Step, plain.Step, given.Value, chained.Value, chained.Step, scaled.Product, scaled.Start, unassigned.Value, new Empty().Seven);
    });

    public static Sample Properties() => Shader.Function(long (int x) =>
    {
        var gauge = new Gauge { Id = x, Level = x * 10, Inner = { Value = 4 } };
        gauge.Level += 7;
        gauge.Auto++;
        int old = gauge.Level--, assigned = gauge.Level = 1000;
        gauge[1] = x;
        gauge[x & 1] *= 3;
        gauge.Slot += 2;
        (gauge.Auto, gauge[0]) = (gauge[0], gauge.Auto);
        return Mix(gauge.Id, gauge.Level, old, assigned, gauge.Auto, gauge[0], gauge[1], gauge.Inner.Value, gauge.Lazy, gauge.Lazy, gauge.Reads, Gauge.Limit);
    });

    public static Sample DefensiveCopies() => Shader.Function(long (int x) =>
    {
        var holder = new Holder(new(x));
        holder.Fixed.Bump();
        holder.Loose.Bump();
        holder.Property.Bump();
        holder.BumpFromReadOnly();
        Make(x).Bump();
        ref readonly var view = ref holder.Loose;
        view.Bump();
        return Mix(holder.Fixed.Value, holder.Loose.Value, holder.Property.Value, ThroughIn(holder.Loose), ByValue(holder.Loose), holder.Loose.Value);

        static Counter Make(int value) => new(value);
        static int ThroughIn(in Counter counter) => counter.Bump() + counter.Bump();
        static int ByValue(Counter counter) => counter.Bump() + counter.Bump();
    });

    public static Sample ReceiversAreFoundBeforeArguments() => Shader.Function(long (int x) =>
    {
        Counter counter = new(x), other = new(1);
        int sum = counter.Plus(counter.Bump());
        counter.Value += counter.Bump();
        counter.Become(other);
        other = new Counter(other.Bump()) { Step = other.Value };
        return Mix(sum, counter.Value, other.Value, other.Step);
    });

    public static Sample Operators() => Shader.Function(long (int x) =>
    {
        Money a = x, b = new(7);
        a += b;
        a++;
        Money old = a--;
        a *= 3;
        a += 5;
        byte small = (byte)x;
        Money widened = small;
        long cents = (long)(-a + widened);
        Money both = a && b, either = a || b;
        return Mix(cents, old.Cents, both.Cents, either.Cents, a ? 1 : 0, Bit(a > b), (a << 2).Cents, checked(a + b).Cents, (short)b, checked((int)b));
    });

    public static Sample OperatorsInPlace() => Shader.Function(long (int x) =>
    {
        Span<Tally> tallies = stackalloc Tally[2];
        var tally = new Tally();
        tally += x;
        ++tally;
        tally++;
        int i = 0;
        tallies[i++] += 4;
        return Mix(tally.Total, (tally += 2).Total, tallies[0].Total, i);
    });

    public static Sample Records() => Shader.Function(long (int x) =>
    {
        var a = new Reading(x % 3, x == 2 ? float.NaN : 1) { Extra = 4 };
        var b = a with { Id = 2 };
        var (id, value) = b;
        a.Id += 0;
        var frozen = new Frozen(x) with { Doubled = 1 };
        return Mix(Bit(a == b), Bit(a != b), Bit(a.Equals(b)), id, Bits(value), b.Extra, frozen.Value, frozen.Doubled, new Frozen(x).Doubled,
            Bit(new Wrapper<Reading>(a) == new Wrapper<Reading>(b)), Bit(new Wrapper<float>(a.Value) == new Wrapper<float>(b.Value)));
    });

    public static Sample Extensions() => Shader.Function(long (int x) =>
    {
        var counter = new Counter(x);
        counter.AddTwice(3);
        counter.Reset(x > 5);
        counter.Tens = x % 3;
        counter.Tens++;
        var (tens, ones) = x;
        return Mix(x.Cubed(), counter.Value, x.IsEven
            ? 1
            : 0, int.Answer, x.Around(2), SampleExtensions.Around(x, 3), tens, ones, (counter + counter).Value, x.Second(1.5f > x));
    });

    internal struct Counter
    {
        public int Value, Step = 1;

        public Counter() => Step = 2;

        public Counter(int value) => Value = value;

        public Counter(int value, int step)
            : this(value * 2)
        {
            if (value < 0)
                return;
            Step += step;
        }

        public int Bump() => Value += Step;

        public readonly int Plus(int other) => Value * 100 + other;

        public void Become(Counter other) => this = other.Value > Value ? other : this;
    }

    private struct Empty
    {
        public int Seven => 7;
    }

    private struct Scaled(int value, int factor)
    {
        public int Start { get; } = value + 1;

        public readonly int Product => value * factor;

        public void Grow() => factor++;
    }

    private struct Gauge
    {
        public Counter Inner;
        public int Reads;
        private int first, second;

        public static int Limit => 100;

        public required int Id { get; init; }

        public int Auto { get; set; }

        public int Level { get; set => field = Math.Clamp(value, 0, Limit); }

        public int Lazy => field == 0 ? field = ++Reads + Id : field;

        [UnscopedRef]
        public ref int Slot => ref first;

        public int this[int index]
        {
            readonly get => index == 0 ? first : second;
            set => (index == 0 ? ref first : ref second) = value;
        }
    }

    private struct Holder(Counter start)
    {
        public readonly Counter Fixed = start;
        public Counter Loose = start;

        public Counter Property { get; set; } = start;

        public readonly void BumpFromReadOnly() => Loose.Bump();
    }

    private readonly struct Money(long cents)
    {
        public long Cents => cents;

        public static implicit operator Money(int whole) => new(whole * 100L);

        public static explicit operator long(Money money) => money.Cents;

        public static explicit operator int(Money money) => 1;

        public static explicit operator checked int(Money money) => 2;

        public static Money operator +(in Money a, in Money b) => new(a.Cents + b.Cents);

        public static Money operator checked +(in Money a, in Money b) => new(a.Cents + b.Cents + 1);

        public static Money operator *(Money a, long factor) => new(a.Cents * factor);

        public static Money operator -(Money a) => new(-a.Cents);

        public static Money operator ++(Money a) => new(a.Cents + 1);

        public static Money operator --(Money a) => new(a.Cents - 2);

        public static Money operator <<(Money a, int count) => new(a.Cents << count);

        public static Money operator &(Money a, Money b) => new(a.Cents & b.Cents);

        public static Money operator |(Money a, Money b) => new(a.Cents | b.Cents);

        public static bool operator true(Money a) => a.Cents > 0;

        public static bool operator false(Money a) => a.Cents <= 0;

        public static bool operator >(Money a, Money b) => a.Cents > b.Cents;

        public static bool operator <(Money a, Money b) => a.Cents < b.Cents;
    }

    private struct Tally
    {
        public int Total;

        public void operator +=(int amount) => Total += amount;

        public void operator ++() => Total += 100;
    }

    private record struct Reading(int Id, float Value)
    {
        public int Extra;
    }

    private readonly record struct Frozen(int Value)
    {
        public int Doubled { get; init; } = Value * 2;
    }

    private readonly record struct Wrapper<T>(T Inner);
}

internal static class SampleExtensions
{
    public static int Cubed(this int value) => value * value * value;

    public static void AddTwice(this ref StructSamples.Counter counter, int amount) => counter.Value += 2 * amount;

    public static void Deconstruct(this int value, out int tens, out int ones) => (tens, ones) = Math.DivRem(value, 10);

    extension(int value)
    {
        public static int Answer => 42;

        public bool IsEven => value % 2 == 0;

        public int Around(int distance) => value + distance * value.Cubed();
    }

    extension(ref StructSamples.Counter counter)
    {
        public int Tens
        {
            get => counter.Value / 10;
            set => counter.Value += value * 10;
        }

        public void Reset(bool really) => counter = really ? default : counter;
    }

    extension(StructSamples.Counter)
    {
        public static StructSamples.Counter operator +(StructSamples.Counter a, StructSamples.Counter b) => new(a.Value + b.Value);
    }

    extension<T>(T first) where T : unmanaged
    {
        public T Second<TFlag>(TFlag flag) => flag is true ? first : default;
    }
}
