using KernelDsl.Distribution;
using KernelDsl.Runtime;

namespace KernelDsl;

/// <summary>
/// An array whose rows, which are its slices along the first axis, are dealt to the ranks in order and as evenly as can be.
/// With more ranks than rows, the last ranks have none.
/// </summary>
/// <typeparam name="T">The element.</typeparam>
public sealed unsafe class DistributedBuffer<T> : IDisposable
    where T : unmanaged
{
    private readonly int number, rowLength;
    private readonly Split split;

    internal DistributedBuffer(MpiWorld world, int number, int[] shape, int halo)
    {
        if (shape.Length == 0 || shape.Min() < 0)
            throw new ArgumentException($"The shape {Shapes.Text(shape)} needs an axis to split, and no negative size.", nameof(shape));
        (World, Shape, Halo) = (world, Array.AsReadOnly(shape), halo);
        (this.number, rowLength, split) = (number, Shapes.Count(shape.AsSpan(1)), new Split(shape[0], world.Size));
        ArgumentOutOfRangeException.ThrowIfNegative(halo);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(halo, (int.MaxValue - split.Largest) / 2);
        Padded = world.Device.Allocate<T>([RowCount + (2 * halo), .. shape[1..]]);
        Local = Padded.Slice(halo * rowLength, RowCount * rowLength).Reshape([RowCount, .. shape[1..]]);
    }

    /// <summary>The ranks that share it.</summary>
    public MpiWorld World { get; }

    /// <summary>The size of each axis of the whole.</summary>
    public IReadOnlyList<int> Shape { get; }

    /// <summary>The count of the elements on all ranks.</summary>
    public long Length => (long)split.Rows * rowLength;

    /// <summary>Where this rank's rows start on the first axis of the whole.</summary>
    public int FirstRow => split.StartOf(World.Rank);

    /// <summary>How many rows this rank has, which may be 0.</summary>
    public int RowCount => split.CountOf(World.Rank);

    /// <summary>This rank's rows, on its device.</summary>
    public Buffer<T> Local { get; }

    /// <summary>How many rows of halo there are on each side.</summary>
    public int Halo { get; }

    /// <summary>The halo before, this rank's rows, and the halo after. <see cref="Local"/> is a view of its middle.</summary>
    public Buffer<T> Padded { get; }

    /// <summary>Names it in the same way on every rank.</summary>
    internal string Label => $"buffer {number} of shape {Shapes.Text([.. Shape])}";

    internal Slab Slab => new(Local.View, split, (long)rowLength * sizeof(T));

    /// <summary>The flat index, in the whole, of a rank's first element.</summary>
    internal long StartOf(int rank) => (long)split.StartOf(rank) * rowLength;

    /// <summary>Replaces all the elements with those that one rank holds. The others' values are ignored, and may be empty.</summary>
    public void Scatter(ReadOnlySpan<T> values, int root = 0)
    {
        int length = values.Length;
        Slab slab = default;
        fixed (T* start = values)
        {
            var whole = (byte*)start;
            World.Together($"Scatter({Label}, root: {root})", () =>
            {
                slab = Slab;
                if (IsRoot(root) && length != Length)
                    throw new ArgumentException($"The buffer has {Length} elements, but the root has {length} values.", nameof(values));
            }, () => RootTransfers.Scatter(World.Courier, whole, slab, root));
        }
    }

    /// <summary>Gives all the elements to one rank, and an empty array to the others.</summary>
    public T[] Gather(int root = 0)
    {
        T[] values = [];
        Slab slab = default;
        World.Together($"Gather({Label}, root: {root})", () =>
        {
            slab = Slab;
            if (Length > Array.MaxLength)
                throw new InvalidOperationException($"The buffer has {Length} elements, which no array can hold. Read each rank's Local instead.");
            values = IsRoot(root) ? GC.AllocateUninitializedArray<T>((int)Length) : [];
        }, () =>
        {
            fixed (T* whole = values)
                RootTransfers.Gather(World.Courier, slab, (byte*)whole, root);
        });
        return values;
    }

    /// <summary>Copies into each rank's halo the rows that lie on either side of its own.</summary>
    /// <param name="periodic">Whether the first axis wraps around. If not, halo rows beyond its ends keep their values.</param>
    public void ExchangeHalo(bool periodic = false)
    {
        Slab padded = default;
        World.Together($"ExchangeHalo({Label}, periodic: {periodic})",
            () => padded = Halo > 0
                ? Slab with { View = Padded.View }
                : throw new InvalidOperationException("The buffer has no halo. Pass 'halo:' to Allocate."),
            () => new HaloExchange(padded, Halo, periodic).Run(World.Courier));
    }

    /// <summary>Frees this rank's part. The other ranks need not do so at the same time.</summary>
    public void Dispose() => Padded.Dispose();

    /// <summary>The element type, the shape and this rank's rows.</summary>
    public override string ToString() =>
        $"DistributedBuffer<{typeof(T).Name}>{Shapes.Text([.. Shape])}, rows {FirstRow}..{FirstRow + RowCount} on rank {World.Rank}";

    private bool IsRoot(int root) => (uint)root < (uint)World.Size
        ? root == World.Rank
        : throw new ArgumentOutOfRangeException(nameof(root), $"There is no rank {root} among {World.Size}.");
}
