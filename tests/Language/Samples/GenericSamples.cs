using System.Numerics;
using static KernelDsl.Tests.Samples.SampleCatalog;

namespace KernelDsl.Tests.Samples;

public static class GenericSamples
{
    private enum Mode { Off, On }

    private interface IShape
    {
        int Area { get; }

        void Scale(int factor);

        int Weigh(int amount);

        int Weigh(Mode mode);

        T Pick<T>(T first, T second);
    }

    private interface ILeft
    {
        int Side();
    }

    private interface IRight
    {
        int Side();
    }

    private interface IMiddle
    {
        int Side();
    }

    private interface IMonoid<T>
    {
        static abstract T Identity { get; }

        static abstract T Combine(T left, T right);
    }

    public static Sample Numbers() => Shader.Function(long (int x) => Mix(
        Polynomial(x), Polynomial((byte)x), Polynomial((long)x << 30), Bits(Polynomial(x * 0.1f)), Bits(Polynomial(x * 0.1)), Bits((float)Polynomial((Half)x)),
        Scramble((short)x), Scramble((uint)x), Scramble((sbyte)x), Bits(Rounded(x * 0.5f)), Bits(Rounded(x * 0.25))));

    public static Sample Interfaces() => Shader.Function(long (int x) =>
    {
        var square = new Square { Length = x };
        Enlarge(ref square);
        return Mix(square.Length, AreaOfCopy(square), square.Length, Weigh(square), Left(square), Right(square), Middle(square), Pick(square, x));

        static void Enlarge<T>(ref T shape) where T : IShape => shape.Scale(2);
        static int AreaOfCopy<T>(T shape) where T : struct, IShape
        {
            shape.Scale(3);
            return shape.Area;
        }

        static int Weigh<T>(in T shape) where T : IShape => shape.Weigh(1) * 100 + shape.Weigh(Mode.On);
        static int Left<T>(T shape) where T : ILeft => shape.Side();
        static int Right<T>(T shape) where T : IRight => shape.Side();
        static int Middle<T>(T shape) where T : IMiddle => shape.Side();
        static long Pick<T>(T shape, int x) where T : IShape => shape.Pick(x, 1) + shape.Pick(5L, 6L);
    });

    public static Sample StaticAbstractMembers() => Shader.Function(long (int x) => Mix(
        Fold<int, Both>(x, 2, 3), Bits(Fold<float, Both>(x, 2, 3)), Fold<long, Largest<long>>(x, 2), Sum(new Wrapping(x), new(5)).Value,
        CheckedSum(new Wrapping(x), new(5)).Value));

    public static Sample NestedTypes() => Shader.Function(long (int x) =>
    {
        var pair = new Outer<int>.Pair<Outer<byte>.Pair<float>>(x, new((byte)x, 1.5f));
        var swapped = pair.Second.With(x * 2L);
        return Mix(pair.First, swapped.First, swapped.Second, Outer<short>.Twice((short)(x * 999)), Outer<long>.Size, Outer<byte>.Size);
    });

    public static Sample TestsOfTypes() => Shader.Function(long (int x) => Mix(
        Kind(x), Kind((float)x), Kind((byte)x), Kind(new Vector2(x)), Kind(x * 1L),  Kind((ushort)x), Kind(x > 0),
        Kind(new Vec2<int>(x))));

    public static Sample InGenericMethod() => Of<short>();

    public static Sample InGenericClass() => new Host<string, float>(1.5f).Make<long>(3);

    public static Sample InGenericLocalFunction()
    {
        int offset = 4;
        return Make((byte)200);

        Sample Make<T>(T factor) where T : INumber<T> => Shader.Function(long (int x) => long.CreateChecked(T.CreateTruncating(x) * factor) + offset);
    }

    private static Sample Of<T>() where T : IBinaryInteger<T> => Shader.Function(static long (int x) => long.CreateChecked(Scramble(T.CreateTruncating(x))));

    private static T Polynomial<T>(T x) where T : INumber<T>
    {
        T sum = T.Zero;
        for (T i = T.One; i <= T.CreateChecked(3); i++)
            sum += sum * x + i;
        return T.Max(-sum, sum % T.CreateChecked(100));
    }

    private static T Scramble<T>(T x) where T : IBinaryInteger<T>
    {
        x ^= x << 9;
        x >>>= 1;
        return ~x + (x >> 3) + T.PopCount(x);
    }

    private static T Rounded<T>(T x) where T : IFloatingPoint<T> => T.Round(x, MidpointRounding.AwayFromZero) + T.Round(x, 0) * T.CreateChecked(100);

    private static T Fold<T, TMonoid>(params ReadOnlySpan<T> values) where TMonoid : IMonoid<T>
    {
        T total = TMonoid.Identity;
        foreach (T value in values)
            total = TMonoid.Combine(total, value);
        return total;
    }

    private static T Sum<T>(T a, T b) where T : IAdditionOperators<T, T, T> => a + b;

    private static T CheckedSum<T>(T a, T b) where T : IAdditionOperators<T, T, T> => checked(a + b);

    private static int Kind<T>(T value) where T : unmanaged
    {
        if (typeof(T) == typeof(int))
            return (int)(object)value;
        return value switch { float real => (int)real + 100, byte => 200, Vector2 { X: > 3 } => 300, ushort => 400, long and > 4L => 500, _ => -1 };
    }

    private struct Square : IShape, ILeft, IRight, IMiddle
    {
        public int Length;

        public readonly int Area => Length * Length;

        public void Scale(int factor) => Length *= factor;

        public int Weigh(int amount) => 1;

        public int Weigh(Mode mode) => 2;

        public T Pick<T>(T first, T second) => Length > 4 ? first : second;

        public int Side() => 3;

        int ILeft.Side() => 4;

        int IRight.Side() => 5;
    }

    private struct Both : IMonoid<int>, IMonoid<float>
    {
        public static int Identity { get; } = int.Parse("2");

        static float IMonoid<float>.Identity { get; } = 1;

        public static int Combine(int left, int right) => left + right;

        public static float Combine(float left, float right) => left * right;
    }

    private struct Largest<T> : IMonoid<T> where T : INumber<T>, IMinMaxValue<T>
    {
        public static T Identity => T.MinValue;

        public static T Combine(T left, T right) => T.Max(left, right);
    }

    private readonly record struct Wrapping(int Value) : IAdditionOperators<Wrapping, Wrapping, Wrapping>
    {
        public static Wrapping operator +(Wrapping a, Wrapping b) => new((a.Value + b.Value) % 7);

        public static Wrapping operator checked +(Wrapping a, Wrapping b) => new(Math.Min(a.Value + b.Value, 7));
    }

    private static class Outer<T> where T : unmanaged, INumber<T>
    {
        public static unsafe int Size => sizeof(T);

        public static T Twice(T value) => value + value;

        public readonly record struct Pair<TSecond>(T First, TSecond Second)
        {
            public Pair<TOther> With<TOther>(TOther other) => new(Twice(First), other);
        }
    }

    private sealed class Host<TLabel, T>(T factor) where T : INumber<T>
    {
        private static readonly T Three = T.CreateChecked(3);

        public Sample Make<TOther>(TOther offset) where TOther : INumber<TOther> =>
            Shader.Function(long (int x) => long.CreateTruncating(Scaled(x)) + long.CreateTruncating(offset));

        private T Scaled(int x) => T.CreateChecked(x) * factor + Three;
    }
}
