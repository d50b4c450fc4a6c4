using System.Numerics;

namespace KernelDsl.Fourier;

/// <summary>Where a pass's tables lie in its one buffer of them. A table gets its place when the kernel first reads it.</summary>
/// <param name="planar">Keeps a table's real parts apart from its imaginary parts, which suits vector loads.</param>
internal sealed class TableLayout(bool planar)
{
    private const int Alignment = 16;
    private readonly Dictionary<string, (Table Table, int Start)> places = [];

    public bool IsPlanar => planar;

    /// <summary>The count of real numbers so far.</summary>
    public int Scalars { get; private set; }

    /// <summary>The distance from an entry's real part to its imaginary part.</summary>
    public int ImaginaryOffset(Table table) => planar ? Factoring.RoundUp(table.Length, Alignment) : 1;

    /// <summary>The index of the table's first real number.</summary>
    public int StartOf(Table table)
    {
        lock (places)
        {
            if (!places.TryGetValue(table.Name, out var place))
            {
                places[table.Name] = place = (table, Scalars);
                Scalars = checked(Scalars + 2 * Factoring.RoundUp(table.Length, Alignment));
            }

            return place.Start;
        }
    }

    public T[] Values<T>()
        where T : IFloatingPoint<T>
    {
        lock (places)
        {
            var values = new T[Math.Max(Scalars, Alignment)];
            foreach (var (table, start) in places.Values)
            {
                var entry = table.Prepare();
                int imaginary = ImaginaryOffset(table);
                for (int i = 0, at = start; i < table.Length; i++, at += planar ? 1 : 2)
                {
                    var value = entry(i);
                    (values[at], values[at + imaginary]) = (T.CreateTruncating(value.Real), T.CreateTruncating(value.Imaginary));
                }
            }

            return values;
        }
    }
}
