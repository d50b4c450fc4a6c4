using System.Numerics;
using static KernelDsl.Tests.Samples.SampleCatalog;

namespace KernelDsl.Tests.Samples;

public static class CaptureSamples
{
    private static readonly Settings Shared = new() { Gain = 9 };
    private static int counter = 11;

    private enum Level : byte { Low, High = 200 }

    private static long Automatic { get; set; } = 12;

    public static Sample LocalsOfEveryType()
    {
        var (flag, small, letter, level, half, vector, tuple) =
            (true, (sbyte)-3, 'x', Level.High, (Half)1.5f, new Vector3(1, 2, 3), (A: (byte)1, B: 2.5, C: 3));
        const int Fixed = 5;
        return Shader.Function(long (int x) =>
            Mix(Bit(flag), small * x, letter, (int)level, Bits((float)half), Bits(vector[x & 1]), tuple.A + tuple.C, Bits(tuple.B), Fixed));
    }

    public static Sample StaticsAndChainsOfObjects()
    {
        var settings = new Settings { Gain = 3, Next = new() { Gain = 4, Offset = new(5, 6) } };
        var anonymous = new { Width = 7, Inner = settings };
        return Shader.Function(long (int x) => Mix(
            settings.Gain * x, Bits(settings.Next.Offset.Y), settings.Doubled, settings.Next.Apply(x), settings[x], anonymous.Width, anonymous.Inner.Gain,
            counter, Automatic, Shared.Apply(x), Environment.ProcessorCount));
    }

    public static Sample WhatOnlyTheHostCanWorkOut()
    {
        var (list, array, text, span) = (new List<int> { 1, 2 }, new int[5], "abc", TimeSpan.FromSeconds(3));
        var settings = new Settings { Gain = 2 };
        return Shader.Function(long (int x) => Mix(
            list.Count + x, array.Length, text.Length, Bits(span.TotalSeconds),  settings.NameLength, settings.Checked));
    }

    public static Sample LoopVariables()
    {
        var parts = new List<Sample>();
        int outer = 1000;
        foreach (int each in new[] { 3, 5 })
        {
            for (int i = 0; i < 2; i++)
            {
                int copy = i;
                parts.Add(Shader.Function(long (int x) => x * each + copy * 10 + i * 100 + outer));
            }
        }

        outer++;
        var (first, last) = (parts[0], parts[^1]);
        return Shader.Function(long (int x) => Mix(first(x), last(x)));
    }

    public static Sample InAsyncMethod() => Task.Run(async () =>
    {
        int before = 3;
        await Task.Yield();
        return await new Derived(2).MakeAsync(before);
    }).Result;

    public static Sample InIterator() => Iterate(4).Last();

    public static Sample InQuery() => (from n in new[] { 2, 3 } let square = n * n select Shader.Function(long (int x) => x * square + n)).Last();

    public static Sample InLambdaInsideLambda()
    {
        int a = 1;
        Func<int, Func<int, Sample>> curried = b => c => Shader.Function(long (int x) => Mix(a, b, c, x));
        return curried(2)(3);
    }

    public static Sample PatternAndOutVariables()
    {
        object boxed = 5;
        switch (boxed)
        {
            case int number when int.TryParse("12", out int parsed):
                return Shader.Function(long (int x) => x * number + parsed);
            default:
                throw new InvalidOperationException();
        }
    }

    public static Sample SwitchArmVariables() => (object)2.5f switch
    {
        int value => throw new InvalidOperationException($"{value}"),
        float value => Shader.Function(long (int x) => (long)(x * value)),
        _ => throw new InvalidOperationException(),
    };

    public static Sample HostLocalFunctions()
    {
        int scale = 3;
        {
            int offset = 4;
            return Shader.Function<int, long>(Body);

            long Body(int x) => Scaled(x) + offset + Plain(x);
        }

        int Scaled(int x) => x * scale;
        static int Plain(int x) => -x;
    }

    public static Sample SameNameInTwoScopes()
    {
        Sample first, second;
        {
            int value = 1;
            first = Shader.Function(long (int x) => x + value);
        }

        {
            float value = 2.5f;
            second = Shader.Function(long (int x) => (long)(x * value));
        }

        return Shader.Function(long (int x) => Mix(first(x), second(x)));
    }

    public static Sample BaseClasses() => new Derived(6).Make();

    public static Sample InstanceMethodGroup() => Shader.Function<int, long>(new Derived(7).Compute);

    public static Sample InheritedMethodGroup() => Shader.Function<int, long>(new Derived(7).Inherited);

    public static Sample MethodGroupOfStruct() => Shader.Function<int, long>(new Line(2, 3).At);

    public static Sample InFieldInitializer() => new Initialised(8, 9).Function;

    public static Sample InConstructorAndAccessor() => new Initialised(8, 9).FromAccessor;

    public static Sample ThroughInterfaceAndRecord()
    {
        IGain gain = new Settings { Gain = 4 };
        var options = new Options(3) { Line = new(1, 2) };
        var carrier = new Carrier("name", Shader.Function(long (int x) => x * 2), 5);
        return Shader.Function(long (int x) => Mix(gain.Gain, options.Count, options.Line.At(x), carrier.Function(x), carrier.Extra, carrier.Both(x)));
    }

    public static Sample StaticsOfGenericTypes()
    {
        (Cache<int>.Value, Cache<Line>.Value, Cache<byte>.Value) = (1, 2, 3);
        return Shader.Function(long (int x) => Mix(x, Cache<int>.Value, Cache<byte>.Value, Cache<Line>.Value));
    }

    private static IEnumerable<Sample> Iterate(int count)
    {
        for (int i = 0; i < count; i++)
        {
            int square = i * i;
            yield return Shader.Function(long (int x) => x * square + count);
        }
    }

    private interface IGain
    {
        int Gain { get; }
    }

    private static class Cache<T>
    {
        public static int Value;
    }

    private sealed class Settings : IGain
    {
        public Vector2 Offset;

        public int Gain { get; set; }

        public Settings Next { get; init; }

        public int Doubled => Gain * 2;

        public int NameLength => Gain.ToString().Length;

        public int Checked => Gain > 0 ? Gain : throw new InvalidOperationException();

        public int this[int index] => index + Gain;

        public int Apply(int x) => x * Gain + (int)Offset.X;
    }

    private abstract class Base(int seed)
    {
        protected readonly int shared = seed + 1;
        private readonly int hidden = seed + 2;

        public virtual int Virtual => 1;

        public int Shadowed { get; } = 50;

        public virtual int Stored { get; } = 70;

        protected abstract int Abstract { get; }

        public long Inherited(int x) => x * hidden + seed + Virtual + Shadowed;

        protected virtual int Step(int x) => x + Abstract;
    }

    private sealed class Derived(int seed) : Base(seed * 2)
    {
        private readonly int hidden = seed * 100;

        public override int Virtual => base.Virtual + 10;

        public new int Shadowed { get; } = 60;

        public override int Stored { get; } = 80;

        protected override int Abstract => hidden + 1;

        public long Compute(int x) =>
            Mix(shared, hidden, Inherited(x), Step(x), base.Step(x), Virtual, base.Virtual, Shadowed, base.Shadowed, Stored, base.Stored);

        public Sample Make() => Shader.Function(long (int x) => Compute(x) + ((Base)this).Shadowed);

        public async Task<Sample> MakeAsync(int given)
        {
            int local = given * 2;
            await Task.Yield();
            return Shader.Function(long (int x) => Mix(x, given, local, hidden));
        }

        protected override int Step(int x) => base.Step(x) * 2;
    }

    private sealed class Initialised(int kept, int passing)
    {
        public Sample Function { get; } = Shader.Function(long (int x) => x * kept + passing);

        public Sample FromAccessor => Shader.Function(long (int x) => x * kept + Field);

        private int Field { get => field + 1; } = passing;
    }

    private readonly record struct Line(int Slope, int Intercept)
    {
        public long At(int x) => Slope * x + Intercept;
    }

    private sealed record Options(int Count)
    {
        public Line Line { get; init; }
    }

    private readonly record struct Carrier(string Name, Sample Function, int Extra)
    {
        public long Both(int x) => Function(x) + Extra;
    }
}
