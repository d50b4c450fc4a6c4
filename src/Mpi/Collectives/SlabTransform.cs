using KernelDsl.Runtime;

namespace KernelDsl.Distribution;

/// <summary>An FFT by slabs: transforms the axes that a rank holds whole, swaps the first two axes, and transforms the one that was split.</summary>
internal sealed class SlabTransform<T>(bool isInverse, FftNorm norm)
    where T : unmanaged
{
    private static readonly int[] SecondAxis = [1];

    private string Name => isInverse ? nameof(DistributedFft.Inverse) : nameof(DistributedFft.Forward);

    public void InPlace(DistributedBuffer<T> buffer)
    {
        ArgumentNullException.ThrowIfNull(buffer);
        var world = buffer.World;
        int[] shape = [.. buffer.Shape];
        ScratchLease swapped = default;
        Transposer? there = null, back = null;
        try
        {
            world.Together($"{Name}({buffer.Label}, {norm})", () =>
            {
                Check(buffer);
                if (world.Size == 1)
                    return;
                var columns = new Split(shape[1], world.Size);
                long columnBytes = buffer.Slab.RowBytes / shape[1] * shape[0];
                swapped = world.Device.RentScratch(columns.CountOf(world.Rank) * columnBytes);
                var middle = new Slab(swapped.View, columns, columnBytes);
                (there, back) = (new Transposer(world, buffer.Slab, middle), new Transposer(world, middle, buffer.Slab));
            }, () =>
            {
                if (world.Size == 1)
                    Transform(buffer.Local, buffer.Local, null);
                there?.Run(Rows(shape, LaterAxes(shape)));
                back?.Run(Rows(Swap(shape), SecondAxis));
            });
        }
        finally
        {
            swapped.Dispose();
        }
    }

    public void Transposed(DistributedBuffer<T> source, DistributedBuffer<T> destination)
    {
        ArgumentNullException.ThrowIfNull(source);
        ArgumentNullException.ThrowIfNull(destination);
        int[] shape = [.. source.Shape];
        Transposer? transposer = null;
        source.World.Together($"{Name}Transposed({source.Label}, {destination.Label}, {norm})", () =>
        {
            Check(source);
            if (source == destination || !destination.Shape.SequenceEqual(Swap(shape)))
                throw new ArgumentException($"The result needs another buffer, of shape {Shapes.Text(Swap(shape))}, but is given {destination.Label}.");
            transposer = new Transposer(source.World, source.Slab, destination.Slab);
        }, () =>
        {
            transposer!.Run(Rows(shape, LaterAxes(shape)));
            Transform(destination.Local, destination.Local, SecondAxis);
        });
    }

    private static int[] Swap(int[] shape) => [shape[1], shape[0], .. shape[2..]];

    private static int[] LaterAxes(int[] shape) => [.. Enumerable.Range(1, shape.Length - 1)];

    private void Check(DistributedBuffer<T> buffer)
    {
        if (buffer.Shape.Count < 2 || buffer.Length == 0)
            throw new ArgumentException($"A distributed FFT needs at least two axes and a point on each, but is given {buffer.Label}.");

        // A transform of nothing refuses what a real one would: the type, the norm, a disposed buffer, a device without double.
        var nothing = buffer.Local.Slice(0, 0).Reshape(0, 1);
        Transform(nothing, nothing, SecondAxis);
    }

    private Transposer.RowTransform Rows(int[] shape, int[] axes) => (rows, results, count) =>
        Transform(Buffer<T>.Over(rows, [count, .. shape[1..]]), Buffer<T>.Over(results, [count, .. shape[1..]]), axes);

    // Each part scales by its own axes' lengths, and those multiply to the whole's.
    private void Transform(Buffer<T> source, Buffer<T> destination, int[]? axes)
    {
        if (isInverse)
            Fft.Inverse(source, destination, axes, norm);
        else
            Fft.Forward(source, destination, axes, norm);
    }
}
