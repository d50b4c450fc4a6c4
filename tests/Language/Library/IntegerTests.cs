using System.Numerics;

namespace KernelDsl.Tests.Library;

public class IntegerTests
{
    [Theory, MemberData(nameof(TestDevices.All), MemberType = typeof(TestDevices))]
    public void Members_of_every_integer_type_match_dotnet(Backend backend)
    {
        CheckMembers<sbyte>(backend);
        CheckMembers<byte>(backend);
        CheckMembers<short>(backend);
        CheckMembers<ushort>(backend);
        CheckMembers<int>(backend);
        CheckMembers<uint>(backend);
        CheckMembers<long>(backend);
        CheckMembers<ulong>(backend);
    }

    [Theory, MemberData(nameof(TestDevices.All), MemberType = typeof(TestDevices))]
    public void Math_and_BitOperations_match_dotnet(Backend backend) => Batch.MatchesDotNet(
        TestDevices.Get(backend), Pairs<long>(backend), Shader.Function((int which, (long X, long Y) v) => Static(which, v.X, v.Y)),
        (_, expected, actual) => expected == actual);

    [Theory, MemberData(nameof(Batch.ForLargeKernels), MemberType = typeof(Batch))]
    public void Generic_conversions_between_all_number_types_match_dotnet(Backend backend)
    {
        long[] edges = [.. new[] { 0, 7, 8, 15, 16, 31, 32, 63 }.SelectMany(bit => new[] { (1L << bit) - 1, 1L << bit, -1L << bit, (-1L << bit) - 1 })];
        (long, double)[] inputs = [.. edges.Select(edge => (edge, edge * 1.01)), (0, double.NaN), (0, double.NegativeInfinity), (0, 1e19), (0, -0.9)];
        Batch.MatchesDotNet(
            TestDevices.Get(backend), inputs.Where((_, i) => backend != Backend.Cuda || i % 5 == 0),
            Shader.Function((int which, (long Whole, double Real) v) => FromType(which / 22, which % 22, v.Whole, v.Real)),
            (_, expected, actual) => expected == actual);
    }

    [Theory, MemberData(nameof(TestDevices.All), MemberType = typeof(TestDevices))]
    public void Interlocked_returns_what_it_returns_on_dotnet(Backend backend)
    {
        const int Count = 100;
        var device = TestDevices.Get(backend);
        using var cells = device.Upload<int>([0, 0, -1, 0, 7, 7]);
        using var unsigned = device.Upload<uint>([Count]);
        using var tickets = device.Allocate<int>(Count);
        device.For(Count, i =>
        {
            tickets[i] = Interlocked.Increment(ref cells[0]);
            Interlocked.Add(ref cells[1], i);
            Interlocked.And(ref cells[2], ~(1 << (i % 8)));
            Interlocked.Decrement(ref unsigned[0]);
            if (Interlocked.CompareExchange(ref cells[4], 9, 7) == 7)
                Interlocked.Add(ref cells[3], 1);
            if (Interlocked.Exchange(ref cells[5], 8) == 7)
                Interlocked.Add(ref cells[3], 10);
        });

        Assert.Equal(Enumerable.Range(1, Count), tickets.ToArray().Order());
        Assert.Equal([Count, Count * (Count - 1) / 2, ~0xFF, 11, 9, 8], cells.ToArray());
        Assert.Equal([0u], unsigned.ToArray());
    }

    [Theory, MemberData(nameof(TestDevices.All), MemberType = typeof(TestDevices))]
    public void What_dotnet_refuses_is_a_fault(Backend backend)
    {
        using var device = TestDevices.Open(backend);
        var refused = Shader.Function((int which, int least) => Refused(which, least));
        string[] causes = ["Abs", "Clamp", "Sign", "digits", "Log2", "overflow", "overflow", "vector"];
        for (int which = 0; which < causes.Length; which++)
        {
            Assert.NotNull(Record.Exception(() => refused(which, int.MinValue)));
            var fault = Assert.Throws<ShaderException>(() => Batch.Run(device, [which], [int.MinValue], refused));
            if (backend != Backend.Debug)
                Assert.Contains(causes[which], fault.Message, StringComparison.OrdinalIgnoreCase);
        }
    }

    private static void CheckMembers<T>(Backend backend) where T : unmanaged, IBinaryInteger<T>, IMinMaxValue<T> => Batch.MatchesDotNet(
        TestDevices.Get(backend), Pairs<T>(backend), Shader.Function((int which, (T X, T Y) v) => Member(which, v.X, v.Y)),
        (_, expected, actual) => expected == actual);

    private static IEnumerable<(T X, T Y)> Pairs<T>(Backend backend) where T : IBinaryInteger<T>, IMinMaxValue<T>
    {
        T[] values = [T.MinValue, T.MaxValue, .. new[] { 0, 1, -1, 5, -5, 64, 1L << 32, 0x123456789ABCDEF0 }.Select(T.CreateTruncating)];
        return values.SelectMany(x => values.Select(y => (x, y))).Where((_, i) => backend != Backend.Cuda || i % 7 == 0);
    }

    private static T Flags<T>(bool first, bool second, bool third) where T : INumberBase<T> =>
        T.CreateTruncating((first ? 1 : 0) | (second ? 2 : 0) | (third ? 4 : 0));

    private static long Bits<TFrom, TTo>(TFrom value, bool saturates) where TFrom : INumberBase<TFrom> where TTo : INumberBase<TTo>
    {
        TTo result = saturates ? TTo.CreateSaturating(value) : TTo.CreateTruncating(value);
        bool isFloat = typeof(TTo) == typeof(Half) || typeof(TTo) == typeof(float) || typeof(TTo) == typeof(double);
        return TTo.IsNaN(result) ? -7 : isFloat ? BitConverter.DoubleToInt64Bits(double.CreateTruncating(result)) : long.CreateTruncating(result);
    }

    private static long FromType(int which, int target, long whole, double real) => which switch
    {
        0 => ToType(target, (sbyte)whole),
        1 => ToType(target, (byte)whole),
        2 => ToType(target, (short)whole),
        3 => ToType(target, (ushort)whole),
        4 => ToType(target, (int)whole),
        5 => ToType(target, (uint)whole),
        6 => ToType(target, whole),
        7 => ToType(target, (ulong)whole),
        8 => ToType(target, (Half)real),
        9 => ToType(target, (float)real),
        10 => ToType(target, real),
    };

    private static long ToType<T>(int target, T value) where T : INumberBase<T> => (target / 2) switch
    {
        0 => Bits<T, sbyte>(value, target % 2 == 0),
        1 => Bits<T, byte>(value, target % 2 == 0),
        2 => Bits<T, short>(value, target % 2 == 0),
        3 => Bits<T, ushort>(value, target % 2 == 0),
        4 => Bits<T, int>(value, target % 2 == 0),
        5 => Bits<T, uint>(value, target % 2 == 0),
        6 => Bits<T, long>(value, target % 2 == 0),
        7 => Bits<T, ulong>(value, target % 2 == 0),
        8 => Bits<T, Half>(value, target % 2 == 0),
        9 => Bits<T, float>(value, target % 2 == 0),
        _ => Bits<T, double>(value, target % 2 == 0),
    };

    private static float Refused(int which, int least) => which switch
    {
        0 => Math.Abs(least),
        1 => Math.Clamp(1, 0, least),
        2 => MathF.Sign(MathF.Sqrt(least)),
        3 => MathF.Round(1.5f, least),
        4 => int.Log2(least),
        5 => byte.CreateChecked(least),
        6 => int.CreateChecked((Half)least),
        7 => Vector3.One[least],
    };

    private static T Member<T>(int which, T x, T y) where T : IBinaryInteger<T>, IMinMaxValue<T> => which switch
    {
        0 => T.Abs(x),
        1 => T.PopCount(x),
        2 => T.LeadingZeroCount(x),
        3 => T.TrailingZeroCount(x),
        4 => T.Log2(x),
        5 => T.Min(x, y),
        6 => T.Max(x, y),
        7 => T.MinMagnitude(x, y),
        8 => T.MaxMagnitude(x, y),
        9 => T.CopySign(x, y),
        10 => T.RotateLeft(x, int.CreateTruncating(y)),
        11 => T.RotateRight(x, int.CreateTruncating(y)),
        12 => T.DivRem(x, y).Quotient ^ T.DivRem(x, y).Remainder,
        13 => T.Clamp(x, y, T.MaxValue >> 1),
        14 => T.CreateTruncating(T.Sign(x)),
        15 => T.CreateSaturating(x.CompareTo(y)),
        16 => T.CreateTruncating(x.GetShortestBitLength() + x.GetByteCount()),
        17 => T.CreateChecked(long.CreateTruncating(x) / 2),
        18 => Flags<T>(T.IsPow2(x), T.IsEvenInteger(x), T.IsOddInteger(y)),
        19 => Flags<T>(T.IsNegative(x), T.IsPositive(y), x.Equals(y)),
        20 => Flags<T>(T.IsZero(x), T.IsNormal(y), T.IsNaN(x)),
        21 => T.MinValue + T.One,
        22 => T.MaxValue,
        23 => T.AllBitsSet,
    };

    private static long Static(int which, long x, long y) => which switch
    {
        0 => Math.BigMul((int)x, (int)y),
        1 => (long)Math.BigMul((uint)x, (uint)y),
        2 => Math.BigMul(x, y, out long low) ^ low,
        3 => (long)(Math.BigMul((ulong)x, (ulong)y, out ulong low) ^ low),
        4 => Math.DivRem(x, y, out long rest) ^ rest,
        5 => Math.DivRem((byte)x, (byte)y).Remainder,
        6 => Math.Abs((short)x) + Math.Sign(y) + Math.Min((uint)x, (uint)y),
        7 => BitConverter.DoubleToInt64Bits(Math.Clamp(x, y == 0 ? double.NaN : y, 100.0)),
        8 => BitOperations.PopCount((ulong)x) + 100 * BitOperations.PopCount((uint)y),
        9 => BitOperations.LeadingZeroCount((ulong)x) + 100 * BitOperations.LeadingZeroCount((uint)y),
        10 => BitOperations.TrailingZeroCount(x) + 100 * BitOperations.TrailingZeroCount((int)y),
        11 => BitOperations.Log2((ulong)x) + 100 * BitOperations.Log2((uint)y),
        12 => (long)BitOperations.RoundUpToPowerOf2((ulong)x) ^ BitOperations.RoundUpToPowerOf2((uint)y),
        13 => (long)BitOperations.RotateLeft((ulong)x, (int)y) ^ BitOperations.RotateRight((uint)x, (int)y),
        14 => BitOperations.IsPow2(x) ? 1 : 0,
        15 => BitOperations.Crc32C((uint)x, (ulong)y) ^ BitOperations.Crc32C((uint)y, (byte)x),
    };
}
