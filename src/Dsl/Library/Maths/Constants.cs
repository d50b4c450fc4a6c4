using System.Numerics;

namespace KernelDsl.Library;

/// <summary>
/// Each constant with its tail, the part that rounding lost. A "short" one ends in enough zero bits that its product with any exponent is exact.
/// </summary>
internal sealed class Constants<T> : Real<T>
    where T : unmanaged, IBinaryFloatingPointIeee754<T>
{
    public static T Ln2 => Of(0.6931471805599453);

    public static T Ln2Tail => Of(-1.90465421e-09f, 2.3190468138462996e-17);

    public static T ShortLn2 => Of(0.693145752f, 0.6931471805601177);

    public static T ShortLn2Tail => Of(1.42860677e-06f, -1.7239444525614835e-13);

    public static T Ln10 => Of(2.302585092994046);

    public static T Ln10Tail => Of(-3.19754356e-08f, -2.1707562233822494e-16);

    public static T Log2OfE => Of(1.4426950408889634);

    public static T Log2OfETail => Of(1.92596303e-08f, 2.0355273740931033e-17);

    public static T Log10OfE => Of(0.4342944819032518);

    public static T Log10OfETail => Of(-1.010305e-08f, 1.098319650216765e-17);

    public static T ShortLog10Of2 => Of(0.301025391f, 0.3010299956640665);

    public static T ShortLog10Of2Tail => Of(4.60503907e-06f, -8.532344317057107e-14);

    public static T Pi => Of(Math.PI);

    public static T PiTail => Of(-8.74227766e-08f, 1.2246467991473532e-16);

    public static T InversePi => Of(0.3183098861837907);

    public static T InversePiTail => Of(1.28412765e-08f, -1.9678676675182486e-17);

    public static T RootOfHalf => Of(0.7071067811865476);
}
