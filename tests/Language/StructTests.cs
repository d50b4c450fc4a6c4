using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace KernelDsl.Tests.Language;

[Trait("Rerun", "Always")]
public sealed class StructTests
{
    private static readonly float[] Weights = [0.25f, 0.5f, 0.125f];

    public static TheoryData<Backend> Backends => TestDevices.All;

    private static ReadOnlySpan<sbyte> Offsets => [-1, 0, 1, -128];

    [Theory, MemberData(nameof(Backends))]
    public void Structs_have_constructors_properties_operators_and_conversions(Backend backend) =>
        Agreement.Check(backend, Agreement.SmallIntegers, Shader.Function((int n) =>
        {
            Money price = n;
            var total = -(price + new Money(250) { Discount = 5 }) * 3;
            var copy = total;
            copy.Add(1);
            copy++;
            return ((int)total, copy.Cents, total == copy, copy with { Discount = 9 } != copy, total.Halved().Cents, new Money().Discount);
        }));

    [Theory, MemberData(nameof(Backends))]
    public void Packed_and_nested_structs_keep_their_layout_in_buffers_and_arguments(Backend backend)
    {
        var extra = new Packed(3, -1.5, -7, 1 << 20, true, 0.25f);
        var nested = (Flag: (byte)1, Real: 2.0, Inner: ((short)-3, 4L), Letter: 'x');
        Packed[] inputs = [.. Enumerable.Range(0, 37).Select(i => new Packed((byte)(i * 7), i * 1.25, (short)-i, i << 16, i % 2 == 0, i))];
        Agreement.Check(backend, inputs, Shader.Function((Packed p) => new Packed(
            (byte)(p.Tag + extra.Tag + nested.Flag), (p.Mass * extra.Mass) + nested.Real, (short)(p.Charge + extra.Charge + nested.Inner.Item1),
            p.Id + extra.Id + (int)nested.Inner.Item2 + nested.Letter, p.IsLive ^ extra.IsLive, p.Size + extra.Size)));
    }

    [Theory, MemberData(nameof(Backends))]
    public void Neighbouring_invocations_write_neighbouring_bytes(Backend backend)
    {
        var device = TestDevices.Get(backend);
        using var bytes = device.Allocate<byte>(203);
        using var shorts = device.Allocate<short>(203);
        var (middle, tail) = (bytes.Slice(1, 201), shorts.Slice(1, 201));
        device.For(201, i => (middle[i], tail[i]) = ((byte)(i + 1), (short)-i));
        Assert.Equal([0, .. Enumerable.Range(1, 201).Select(i => (byte)i), 0], bytes.ToArray());
        Assert.Equal([0, .. Enumerable.Range(0, 201).Select(i => (short)-i), 0], shorts.ToArray());
    }

    [Theory, MemberData(nameof(Backends))]
    public void Inline_arrays_are_indexed_in_buffers_arguments_and_locals(Backend backend)
    {
        var device = TestDevices.Get(backend);
        var argument = default(Ring);
        var inputs = new Ring[19];
        for (int i = 0; i < inputs.Length * 5; i++)
            (inputs[i / 5].Items[i % 5], argument.Items[i % 5]) = (new Item(i, (byte)i), new Item(i * 0.5f, 1));
        var step = Shader.Function((Ring ring, int i) =>
        {
            ring.Items[i % 5].Value += argument.Items[(i + 1) % 5].Value;
            foreach (var item in ring.Items)
                ring.Head += item.Tag;
            Span<Item> all = ring.Items;
            all[1..][i % 4].Tag = 255;
            return ring;
        });

        using var rings = device.Upload(inputs);
        device.For(rings.Length, i =>
        {
            rings[i] = step(rings[i], i);
            rings[i].Items[i * 3 % 5].Value *= 2;
        });

        var actual = rings.ToArray();
        for (int i = 0; i < inputs.Length; i++)
        {
            var expected = step(inputs[i], i);
            expected.Items[i * 3 % 5].Value *= 2;
            Assert.Equal(expected.Head, actual[i].Head);
            Assert.Equal((ReadOnlySpan<Item>)expected.Items, actual[i].Items);
        }
    }

    [Theory, MemberData(nameof(Backends))]
    public void Constant_tables_are_indexed_at_run_time(Backend backend) => Agreement.Check(backend, Agreement.SmallIntegers, Shader.Function((int n) =>
    {
        ReadOnlySpan<long> wide = [long.MinValue, 1L << 40];
        return (Weights[(n + 6) % Weights.Length] * Offsets[n & 3], wide[n & 1]);
    }));

    [Theory, MemberData(nameof(Backends))]
    public void One_generic_shader_serves_every_number_type(Backend backend)
    {
        CheckPolynomial<int>(backend);
        CheckPolynomial<byte>(backend);
        CheckPolynomial<long>(backend);
        CheckPolynomial<float>(backend);
        CheckPolynomial<Half>(backend);
    }

    [Theory, MemberData(nameof(Backends))]
    public void Generic_helpers_reach_a_structs_own_operators(Backend backend)
    {
        static T Thrice<T>(T value) where T : IAdditionOperators<T, T, T> => value + value + value;
        Agreement.Check(backend, Agreement.SmallIntegers,
            Shader.Function((int n) => (Thrice((Money)n).Cents, Thrice(new ComplexF(n, 1)), Thrice((short)(n << 12)))));
    }

    private static void CheckPolynomial<T>(Backend backend)
        where T : unmanaged, INumber<T>
    {
        var scale = T.CreateChecked(3);
        Agreement.Check(backend, [.. Enumerable.Range(0, 40).Select(T.CreateTruncating)],
            Shader.Function((T x) => T.Max((x * x * scale) - T.One, T.CreateChecked(10)) + (x > scale ? x % scale : T.Zero)));
    }

    internal record struct Money(int Cents) : IAdditionOperators<Money, Money, Money>
    {
        public int Discount { readonly get; init => field = value * 2; } = 1;

        public static implicit operator Money(int whole) => new(whole * 100);

        public static explicit operator int(Money money) => money.Cents / 100;

        public static Money operator +(Money a, Money b) => new(a.Cents + b.Cents - b.Discount);

        public static Money operator -(Money a) => a with { Cents = -a.Cents };

        public static Money operator ++(Money a) => new(a.Cents + 100);

        public static Money operator *(Money a, int times) => new(a.Cents * times);

        public void Add(int cents) => Cents += cents;
    }

    [StructLayout(LayoutKind.Sequential, Pack = 1)]
    private record struct Packed(byte Tag, double Mass, short Charge, int Id, bool IsLive, float Size);

    private record struct Item(float Value, byte Tag);

    [InlineArray(5)]
    private struct FiveItems
    {
        private Item first;
    }

    private struct Ring
    {
        public short Head;
        public FiveItems Items;
    }
}

internal static class MoneyExtensions
{
    public static StructTests.Money Halved(this StructTests.Money money) => new(money.Cents / 2);
}
