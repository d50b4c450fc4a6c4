using System.Numerics;

namespace KernelDsl.Fourier;

/// <summary>Complex constants that the host works out in double precision. Tables of one name are taken to be the same.</summary>
/// <param name="Name">Says all that the values depend on.</param>
/// <param name="Length">The count of values.</param>
/// <param name="Prepare">Called when the values are needed. Its result gives each.</param>
internal sealed record Table(string Name, int Length, Func<Func<int, Complex>> Prepare)
{
    public static Table Of(FormattableString name, int length, Func<int, Complex> value) =>
        new(FormattableString.Invariant(name), length, () => value);

    /// <summary>Entry k is exp(-2πi (first + k step) / order).</summary>
    public static Table Roots(long order, int length, long step = 1, long first = 0) =>
        Of($"roots {order} {length} {step} {first}", length, k => UnitRoots.Of(first + k * step, order));
}
