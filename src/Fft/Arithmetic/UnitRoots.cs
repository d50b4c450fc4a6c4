using System.Numerics;

namespace KernelDsl.Fourier;

internal static class UnitRoots
{
    /// <summary>
    /// exp(-2πi power / order). The angle is reduced to the first octant in integers, so that the error does not grow with it
    /// and roots that mirror each other have the same digits.
    /// </summary>
    public static Complex Of(long power, long order)
    {
        long eighths = (power % order + order) % order * 8;
        long octant = eighths / order, rest = eighths % order;
        long reduced = octant % 2 == 0 ? rest : order - rest;
        var (sin, cos) = reduced == order ? (Math.Sqrt(0.5), Math.Sqrt(0.5)) : Math.SinCos(Math.PI / 4 * ((double)reduced / order));
        if (3 * reduced == 2 * order)
            sin = 0.5;
        if (octant is 1 or 2 or 5 or 6)
            (sin, cos) = (cos, sin);
        return new(octant is >= 2 and <= 5 ? -cos : cos, octant < 4 ? -sin : sin);
    }
}
