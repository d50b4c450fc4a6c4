using System.Numerics;

namespace KernelDsl.Tests.Library;

public class FloatTests
{
    [Theory, MemberData(nameof(Batch.ForLargeKernels), MemberType = typeof(Batch))]
    public void Exact_members_give_the_bits_that_dotnet_gives(Backend backend)
    {
        CheckMembers<float>(backend);
        CheckMembers<double>(backend);
        CheckMembers<Half>(backend);
    }

    [Theory, MemberData(nameof(TestDevices.All), MemberType = typeof(TestDevices))]
    [Trait("Rerun", "Always")]
    public void Remainders_and_fused_multiply_add_are_exact(Backend backend)
    {
        CheckArithmetic<float>(backend);
        CheckArithmetic<double>(backend);
    }

    [Theory, MemberData(nameof(TestDevices.All), MemberType = typeof(TestDevices))]
    public void Every_Half_widens_and_every_tie_narrows_as_on_dotnet(Backend backend)
    {
        var device = TestDevices.Get(backend);
        int step = backend == Backend.Cuda ? 61 : 1;
        Half[] halves = [.. Enumerable.Range(0, 65536 / step).Select(i => BitConverter.UInt16BitsToHalf((ushort)(i * step)))];
        Batch.MatchesDotNet(device, halves, Shader.Function((int which, Half x) => Convert(which, x)), (_, expected, actual) => expected == actual);
    }

    [Theory, MemberData(nameof(Batch.ForLargeKernels), MemberType = typeof(Batch))]
    public void Half_functions_are_within_one_step_of_dotnets(Backend backend)
    {
        var random = new Random(3);
        var inputs = Enumerable.Range(0, Batch.Count(backend, 40)).Select(_ => ((Half)(0.1 + 2 * random.NextDouble()), (Half)random.Next(2, 6)));
        Batch.MatchesDotNet(
            TestDevices.Get(backend), inputs,
            Shader.Function((int which, (Half X, Half Y) v) => MeasuredFunction.Evaluate((Function)which, v.X, v.Y)),
            (_, expected, actual) => expected.Equals(actual) || Half.BitIncrement(expected) == actual || Half.BitDecrement(expected) == actual);
    }

    private static void CheckMembers<T>(Backend backend) where T : unmanaged, IBinaryFloatingPointIeee754<T>, IMinMaxValue<T>
    {
        T[] values = [.. Batch.SpecialValues<T>(), .. new[] { 2.5, -2.5, 0.49999997, 1234.567, -0.3, 8388609, 1e15 + 1 }.Select(T.CreateTruncating)];
        var inputs = values.SelectMany(x => values.Select(y => (x, y, x + T.One))).Where((_, i) => backend != Backend.Cuda || i % 7 == 0);
        Check(backend, inputs, Shader.Function((int which, (T X, T Y, T Z) v) => Member(which, v.X, v.Y, v.Z)));
    }

    private static void CheckArithmetic<T>(Backend backend) where T : unmanaged, IBinaryFloatingPointIeee754<T>, IMinMaxValue<T>
    {
        var from = new Inputs(typeof(T) == typeof(float), 7);
        T[] special = Batch.SpecialValues<T>();
        var inputs = Enumerable.Range(0, TestDevices.IsFullRun ? 50_000 : Batch.Count(backend, 3000)).Select(i =>
        {
            // Short significands make ties, and an addend near the product cancels.
            T x = Draw(i), y = from.Chance(6) ? T.Epsilon * Draw(i / 3) / x * T.CreateTruncating(1 << 20) : Draw(i / 19);
            return (x, y, from.Chance(3) ? -x * y : Draw(i / 7));
        });
        Check(backend, inputs, Shader.Function((int which, (T X, T Y, T Z) v) => Arithmetic(which, v.X, v.Y, v.Z)));

        T Draw(int i) => from.Chance(8) ? special[i % special.Length]
            : T.CreateTruncating(from.Signed(from.Chance(3) ? Math.ScaleB(Math.Floor(from.Spread(0, 14)), i % 61 - 30) : from.Size()));
    }

    private static void Check<T>(Backend backend, IEnumerable<(T X, T Y, T Z)> inputs, Func<int, (T X, T Y, T Z), T> function)
        where T : unmanaged, IBinaryFloatingPointIeee754<T>
    {
        var device = TestDevices.Get(backend);
        bool flushes = !Batch.KeepsSubnormals<T>(device);
        Batch.MatchesDotNet(
            device, inputs.Where(v => !flushes || !(T.IsSubnormal(v.X) || T.IsSubnormal(v.Y) || T.IsSubnormal(v.Z))), function,
            (_, expected, actual) => Batch.Same(expected, actual) || (flushes && T.IsSubnormal(expected) && actual == T.Zero));
    }

    private static T Flag<T>(bool value) where T : INumberBase<T> => value ? T.One : T.Zero;

    // Halfway to the next Half, which a float holds exactly.
    private static float Tie(Half x) => Half.IsFinite(x) ? BitConverter.Int32BitsToSingle(BitConverter.SingleToInt32Bits((float)x) | 0x1000) : (float)x;

    private static float SubnormalTie(Half x) => ((BitConverter.HalfToUInt16Bits(x) & 0x7FF) + 0.5f) / (1 << 24);

    private static long Convert(int which, Half x) => which switch
    {
        0 => BitConverter.SingleToInt32Bits((float)x),
        1 => Half.IsNaN(x) ? 0 : BitConverter.DoubleToInt64Bits((double)x),
        2 => BitConverter.HalfToInt16Bits((Half)Tie(x)),
        3 => BitConverter.HalfToInt16Bits((Half)SubnormalTie(x)),
        4 => BitConverter.HalfToInt16Bits((Half)(Tie(x) * (1 + 1e-12))),
        5 => BitConverter.HalfToInt16Bits((Half)(Tie(x) * (1 - 1e-12))),
        6 => (int)x + (byte)x + (long)x / 2,
        7 => BitConverter.HalfToInt16Bits((Half)(BitConverter.HalfToInt16Bits(x) * 3)),
    };

    private static T Arithmetic<T>(int which, T x, T y, T z) where T : IBinaryFloatingPointIeee754<T> => which switch
    {
        0 => x % y,
        1 => T.Ieee754Remainder(x, y),
        2 => T.FusedMultiplyAdd(x, y, z),
        3 => T.ScaleB(x, int.CreateSaturating(y * T.CreateTruncating(40))),
        4 => T.Round(x, int.CreateSaturating(T.Abs(y))),
    };

    private static T Member<T>(int which, T x, T y, T z) where T : IBinaryFloatingPointIeee754<T>, IMinMaxValue<T> => which switch
    {
        0 => T.Abs(x),
        1 => T.Floor(x),
        2 => T.Ceiling(x),
        3 => T.Truncate(x),
        4 => T.Round(x),
        5 => T.BitIncrement(x),
        6 => T.BitDecrement(x),
        7 => T.IsNaN(y) ? y : T.CopySign(x, y),
        8 => T.Min(x, y),
        9 => T.Max(x, y),
        10 => T.MinNumber(x, y),
        11 => T.MaxNumber(x, y),
        12 => T.MinMagnitude(x, y),
        13 => T.MaxMagnitude(x, y),
        14 => T.MinMagnitudeNumber(x, y),
        15 => T.MaxMagnitudeNumber(x, y),
        16 => Flag<T>(T.IsNaN(x)),
        17 => Flag<T>(T.IsFinite(x)),
        18 => Flag<T>(T.IsInfinity(x)),
        19 => Flag<T>(T.IsPositiveInfinity(x)),
        20 => Flag<T>(T.IsNegativeInfinity(x)),
        21 => Flag<T>(T.IsNegative(x)),
        22 => Flag<T>(T.IsPositive(x)),
        23 => Flag<T>(T.IsNormal(x)),
        24 => Flag<T>(T.IsSubnormal(x)),
        25 => Flag<T>(T.IsInteger(x)),
        26 => Flag<T>(T.IsEvenInteger(x)),
        27 => Flag<T>(T.IsOddInteger(x)),
        28 => Flag<T>(T.IsPow2(x)),
        29 => Flag<T>(T.IsZero(x)),
        30 => Flag<T>(T.IsRealNumber(x)),
        31 => T.E,
        32 => T.Pi,
        33 => T.Tau,
        34 => T.Epsilon,
        35 => T.MaxValue,
        36 => T.MinValue,
        37 => T.NegativeOne,
        38 => T.NegativeZero,
        39 => T.NaN,
        40 => T.PositiveInfinity,
        41 => T.NegativeInfinity,
        42 => T.AdditiveIdentity,
        43 => T.MultiplicativeIdentity,
        44 => T.Round(x, (MidpointRounding)int.CreateSaturating(y + y)),
        45 => T.Round(x, 2, MidpointRounding.AwayFromZero),
        46 => T.Clamp(y, x, z),
        47 => T.CreateTruncating(T.Sign(x)),
        48 => T.IsSubnormal(x) && typeof(T) == typeof(Half) ? x : T.CreateTruncating(T.ILogB(x)),
        49 => T.CreateTruncating(x.CompareTo(y)),
        50 => Flag<T>(x.Equals(y)),
        51 => Flag<T>(x < y) + Flag<T>(x >= z),
        52 => x + y,
        53 => x * y - z,
        54 => -x,
    };
}
