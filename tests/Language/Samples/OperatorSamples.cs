using System.Numerics;
using System.Runtime.CompilerServices;
using static System.MathF;
using static KernelDsl.Tests.Samples.SampleCatalog;

namespace KernelDsl.Tests.Samples;

public static class OperatorSamples
{
    private enum Tiny : byte { A, B = 200, C = 255 }

    private enum Signed : sbyte { Low = -128, Minus = -1, High = 127 }

    [Flags]
    private enum Wide : ulong { None, One = 1, Two = 2, Top = 1ul << 63 }

    private enum Plain { Red, Green, Blue }

    public static Sample CompoundOnNarrowIntegers() => Shader.Function(long (int x) =>
    {
        byte b = (byte)(x * 37);
        sbyte s = (sbyte)(x * 41);
        short h = (short)(x * 4001);
        ushort u = (ushort)(x * 4003);
        char c = (char)(x * 4007);
        long first = Mix(b += 200, s -= 100, h *= 77, u /= 3, c += 'z', b %= 7, s /= -1, h %= -5);
        long second = Mix(b <<= x, s >>= x, h >>>= x, u <<= 9, c >>= 1, s >>>= 3, b ^= 0xAA, h &= s, u |= c);
        return Mix(first, second, b++, ++b, s--, --s, h++, --u, c++, --c, ~b, -u, +c, b * u - s);
    });

    public static Sample CompoundOnWideIntegers() => Shader.Function(long (int x) =>
    {
        uint u = (uint)x * 0x9E3779B9;
        long l = x * 0x123456789ABL;
        ulong w = (ulong)l;
        int i = x;
        long first = Mix(u += 7, l -= u, (long)(w *= 31), u >>= x, l <<= x + 30, (long)(w >>= x), l >>>= 3, i >>>= x, u /= 3, l %= 1000);
        return Mix(first, u++, --l, (long)w--, -u, ~u, u + i, (long)(w / 7), (long)(w % 1000), Bit(u < i), i << 33, l >> 65, u * (long)i);
    });

    public static Sample CompoundOnFloatsAndBools() => Shader.Function(long (int x) =>
    {
        float f = x * 0.3f + 0.1f;
        double d = x * 0.7 + 0.1;
        Half h = (Half)f;
        bool b = x > 3;
        long first = Mix(Bits(f += x), Bits(f *= 1.7f), Bits(d -= f), Bits(f %= 2.5f), Bits(d %= 3), Bits(f++), Bits(--d), Bits(-f));
        h += (Half)3;
        h++;
        h *= (byte)3;
        return Mix(first, Bits((float)h--), Bits((float)h), Bit(b &= x < 20), Bit(b |= x == 0), Bit(b ^= x % 2 == 0), Bit(!b == x > 5), Bits(f + d));
    });

    public static Sample Enums() => Shader.Function(long (int x) =>
    {
        var tiny = (Tiny)(x * 9);
        var signed = (Signed)(x * 9);
        var plain = (Plain)(x & 3);
        long first = Mix((int)(tiny + 100), tiny - Tiny.B, (int)~tiny, (int)(signed - 100), Bit(tiny >= Tiny.B), Bit(signed < 0), (int)(3 + plain));
        long second = Mix((int)tiny++, (int)--signed, (int)(tiny += 250), (int)(plain -= 2), (int)(tiny ^= Tiny.C), (int)(Signed)tiny);
        return Mix(first, second, Bits((float)signed), (int)(Plain)(x * 1.5f), Bit(plain == default), Bit(plain is > Plain.Red or < 0), sizeof(Tiny));
    });

    public static Sample Flags() => Shader.Function(long (int x) =>
    {
        var flags = (Wide)x;
        flags |= Wide.Two;
        flags &= ~Wide.One;
        flags ^= x > 4 ? Wide.Top : Wide.None;
        return Mix((long)flags, Bit(flags.HasFlag(Wide.Top | Wide.Two)), Bit((flags & Wide.Top) != 0), Bit(flags > Wide.Two));
    });

    public static Sample Characters() => Shader.Function(long (int x) =>
    {
        char letter = (char)('0' + x);
        int kind = letter switch { >= '0' and <= '9' => letter - '0', >= 'A' and <= 'F' => letter - 'A' + 10, _ => -1 };
        return Mix(kind, letter, Bits(letter), (char)(x * 1000.5f + 8000), Bit(letter.Equals('A')), char.MaxValue - letter, "héllo"u8[x & 3]);
    });

    public static Sample Casts() => Shader.Function(long (int x) =>
    {
        float f = x * 1.3e8f;
        double d = x * -4.1e17;
        long l = x * 0x0123456789ABCDEFL;
        long integers = Mix((sbyte)l, (byte)l, (short)l, (ushort)l, (int)l, (uint)l, (long)(ulong)(sbyte)x, (uint)(short)x, (long)(uint)x);
        long floats = Mix((int)f, (uint)f, (long)f, (long)(ulong)f, (int)d, (uint)d, (long)d, (long)(ulong)d, (byte)(x * 3.7f + 30));
        return Mix(integers, floats, Bits((float)l), Bits((double)(ulong)l), Bits((float)(uint)l), Bits((float)d), Bits((float)(Half)x));
    });

    public static Sample CheckedAndUnchecked() => Shader.Function(long (int x) =>
    {
        checked
        {
            int sum = x * 1000 + unchecked(x * int.MaxValue >> 8);
            byte small = (byte)(x + 7);
            small += 100;
            small++;
            return Mix(sum, small, -x, (short)x, (uint)(x + 7), (long)(x * 1e9), unchecked((byte)-x), (long)x * int.MaxValue);
        }
    });

    public static Sample AssignmentsInsideExpressions() => Shader.Function(long (int x) =>
    {
        int a = x, b, c;
        a += a += a *= 2;
        b = c = a++ + ++a * a--;
        c = (b = c - 1) * b + (c = 3) + c;
        _ = x > 0 && (a = 1) > 0 || (b = 2) > 0;
        return Mix(a, b, c, x++ - x--, (x > 0 ? ref a : ref b) += 5, a, b);
    });

    public static Sample Constants() => Shader.Function(long (int x) =>
    {
        const float Third = 1f / 3;
        const int Size = 1 << 4;
        const string Name = nameof(Third);
        return Mix(Bits(x * Third), x % Size, int.MinValue + x, long.MinValue + x, (long)(ulong.MaxValue - (uint)x), Bits(float.MaxValue), Bits(-0.0),
            Bits(double.Epsilon), Bits(float.NegativeInfinity), Bits(Floor(x * PI)), Bit(Name == "Third"), (int)2.5m, default(int), sizeof(long));
    });

    public static Sample Bitcasts() => Shader.Function(long (int x) => Mix(
        Unsafe.BitCast<float, int>(x), BitConverter.SingleToUInt32Bits(x), Unsafe.BitCast<Vector2, long>(new(x, 2)), Unsafe.SizeOf<Vector3>(),
        BitOperations.PopCount((uint)x), int.Abs(x), x.CompareTo(3), Bit(x.Equals(4)), Bit(((float)x).Equals(4f))));

    public static Sample Vectors() => Shader.Function(long (int x) =>
    {
        var v = new Vector3(x, 2, 3) { Z = 4 };
        v += Vector3.UnitY;
        v *= 2;
        v.X -= 1;
        v[(x + 7) % 3] += 5;
        var m = Matrix4x4.Identity;
        m.M41 = x;
        m[x & 3, 1]++;
        Complex z = x;
        z *= Complex.ImaginaryOne;
        z++;
        ComplexF w = new(x, 1);
        w *= w;
        Vec2<int> cell = (x, 3);
        cell.Y <<= 2;
        var (column, row) = cell * 2;
        return Mix(Bits(Vector3.Dot(v with { Y = 1 }, v)), Bits(m.M21 + m.Translation.X),
            Bits(z.Real - z.Imaginary), Bits(w.Real), column, row, Bit(v == default));
    });
}
