using System.Numerics;

namespace KernelDsl.Tests;

/// <summary>The built-in operations on each type. Inputs are chosen so that no order of combining rounds, and answers are exact.</summary>
public sealed class TypeTests
{
    private delegate void Check(Device device, Case test, Random random);

    private delegate Buffer<TResult> Operation<T, TResult>(Buffer<T> source, ReadOnlySpan<int> axes)
        where T : unmanaged
        where TResult : unmanaged;

    public static TheoryData<string> Devices => Targets.All;

    [Theory, MemberData(nameof(Devices))]
    public void Integers_wrap_as_in_c_sharp(string target) => Run(target, 1,
    [
        .. Integer<sbyte>(), .. Integer<byte>(), .. Integer<short>(), .. Integer<ushort>(),
        .. Integer<int>(), .. Integer<uint>(), .. Integer<long>(), .. Integer<ulong>(),
    ]);

    [Theory, MemberData(nameof(Devices))]
    public void Floats_of_each_width_are_reduced(string target) => Run(target, 2, [.. Float<Half>(), .. Float<float>(), .. Float<double>()]);

    [Theory, MemberData(nameof(Devices))]
    public void Bools_complex_numbers_and_vectors_are_reduced(string target) => Run(target, 3,
    [
        Folds(Reduce.And, random => random.Next(300) > 0, (a, b) => a & b),
        Folds(Reduce.Or, random => random.Next(300) == 0, (a, b) => a | b),
        Folds(Reduce.Xor, random => random.Next(2) == 0, (a, b) => a ^ b),
        Folds(Reduce.Sum, random => new ComplexF(Small(random), Small(random)), (a, b) => a + b),
        Folds(Reduce.Sum, random => new Complex(Small(random), Small(random)), (a, b) => a + b),
        Folds(Reduce.Product, random => random.Next(2) == 0 ? new ComplexF(0, 1) : new ComplexF(-1, 0), (a, b) => a * b),
        Folds(Reduce.Sum, random => new Vector2(Small(random), Small(random)), (a, b) => a + b),
        Folds(Reduce.Sum, random => new Vector3(Small(random), Small(random), Small(random)), (a, b) => a + b),
        Folds(Reduce.Min, random => new Vector3(random.NextSingle(), random.NextSingle(), random.NextSingle()), Vector3.Min),
        Folds(Reduce.Max, random => new Vector4(random.NextSingle(), -random.NextSingle(), Small(random), 0), Vector4.Max),
        Folds(Reduce.Sum, random => new Vec3<int>(random.Next(), random.Next(), random.Next()), (a, b) => a + b),
        Folds(Reduce.Sum, random => Matrix4x4.CreateTranslation(Small(random), Small(random), Small(random)), (a, b) => a + b),
        Folds<(byte, double)>(Reduce.Sum, random => ((byte)random.Next(), Small(random)), (a, b) => ((byte)(a.Item1 + b.Item1), a.Item2 + b.Item2)),
    ]);

    private static void Run(string target, int seed, Check[] checks)
    {
        var (device, random) = (Targets.Get(target), Targets.RandomFor(target, seed));
        random.Shuffle(checks);
        int count = target == nameof(Backend.Cpu) || TestDevices.IsFullRun ? checks.Length : Targets.Cases(target, usual: 8, onDrivers: 3);
        foreach (var check in checks.Take(count))
            check(device, Case.Random(random, Math.Min(Targets.MostElements(target), 20_000)), random);
    }

    private static int Small(Random random) => random.Next(-8, 9);

    private static Check[] Integer<T>()
        where T : unmanaged, IBinaryInteger<T>
    {
        static T Any(Random random) => T.CreateTruncating(random.NextInt64(long.MinValue, long.MaxValue));
        static T Rare(Random random) => random.Next(100) == 0 ? T.One << random.Next(64) : T.Zero;
        return
        [
            Folds(Reduce.Sum, Any, (a, b) => a + b),
            Folds(Reduce.Product, random => Any(random) | T.One, (a, b) => a * b),
            Folds(Reduce.And, random => ~Rare(random), (a, b) => a & b),
            Folds(Reduce.Or, Rare, (a, b) => a | b),
            Folds(Reduce.Xor, Any, (a, b) => a ^ b),
            .. Ordered(Any),
        ];
    }

    private static Check[] Float<T>()
        where T : unmanaged, IFloatingPointIeee754<T> =>
    [
        Gives<T, T>(Reduce.Sum, random => T.CreateChecked(Small(random)), group => T.CreateChecked(group.Sum(double.CreateChecked))),
        Gives<T, T>(
            Reduce.Product, random => T.CreateChecked(random.Next(1000) switch { 0 => 2, 1 => 0.5, < 500 => 1, _ => -1 }),
            group => T.CreateChecked(group.Aggregate(1.0, (product, value) => product * double.CreateChecked(value)))),
        .. Ordered(random => T.CreateChecked((random.NextDouble() - 0.5) * 1000)),
    ];

    private static Check[] Ordered<T>(Func<Random, T> next)
        where T : unmanaged, INumber<T> =>
    [
        Folds(Reduce.Min, next, T.Min),
        Folds(Reduce.Max, next, T.Max),
        Gives<T, int>(Reduce.ArgMin, next, group => Array.IndexOf(group, group.Min())),
        Gives<T, int>(Reduce.ArgMax, next, group => Array.IndexOf(group, group.Max())),
    ];

    private static Check Folds<T>(Operation<T, T> operation, Func<Random, T> next, Func<T, T, T> combine)
        where T : unmanaged => Gives(operation, next, group => group.Aggregate(combine));

    private static Check Gives<T, TResult>(Operation<T, TResult> operation, Func<Random, T> next, Func<T[], TResult> answer)
        where T : unmanaged
        where TResult : unmanaged => (device, test, random) =>
    {
        var values = test.Values(() => next(random));
        using var buffer = device.Upload(values, test.Shape);
        test.Expect(test.Reduce(values, answer), operation(buffer, test.Axes), $"{operation.Method.Name}<{typeof(T).Name}>");
    };
}
