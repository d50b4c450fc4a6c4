using System.Runtime.InteropServices;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Runtime;

/// <summary>A <see cref="DeviceImage{T}"/> of any texel type.</summary>
internal interface IImage
{
    UntypedImage Untyped { get; }
}

/// <summary>An image's memory. Drivers copy their own images only to and from buffers, so all transfers of those go through one.</summary>
internal sealed class UntypedImage : IImage
{
    // Up to here a float tells every texel apart.
    private const int LongestAxis = 1 << 24;

    private UntypedImage(ImageType type, UntypedBuffer texels) => (Type, Texels) = (type, texels);

    public ImageType Type { get; }

    /// <summary>Its shape and memory. Launches and graphs bind and hold it as they do a buffer.</summary>
    public UntypedBuffer Texels { get; }

    /// <summary>Whether the device has images of this type, yet had to make this one a buffer.</summary>
    public bool IsOversized { get; private init; }

    public BufferView View => Texels.LiveView("image");

    UntypedImage IImage.Untyped => this;

    /// <summary>An image with undefined contents.</summary>
    public static UntypedImage Allocate(Device device, ImageKind kind, Type texel, TexelFormat format, int[] shape)
    {
        ArgumentNullException.ThrowIfNull(device);
        if (!Enum.IsDefined(format))
            throw new ArgumentOutOfRangeException(nameof(format), format, "There is no such format.");
        var type = new ImageType(kind, format, Runtime.Texels.ChannelsOf(texel));
        if (Array.Exists(shape, size => size is < 1 or > LongestAxis)
            || shape.Aggregate((double)type.TexelSize, (bytes, size) => bytes * size) > Array.MaxLength)
        {
            throw new ArgumentOutOfRangeException(
                nameof(shape),
                $"An image cannot have the shape {Shapes.Text(shape)}. Each axis holds from 1 to {LongestAxis} texels, and the whole under 2 GiB.");
        }

        var size = new Int3(shape[^1], shape.Length > 1 ? shape[^2] : 1, shape.Length > 2 ? shape[0] : 1);
        long bytes = size.Product * type.TexelSize;
        var allocation = new Allocation(device, bytes, (type, size));
        return new UntypedImage(type, new UntypedBuffer(new BufferView(allocation, 0, bytes), shape, ownsMemory: true))
        {
            IsOversized = !allocation.Memory.IsImage && device.Target.Images?.Holds(type) == true,
        };
    }

    /// <summary>Stands for an image of floats where source is wanted and nothing is launched.</summary>
    public static UntypedImage StandIn(Type image)
    {
        var definition = image.GetGenericTypeDefinition();
        var kind = definition == typeof(Image1D<>) ? ImageKind.Line : definition == typeof(Image3D<>) ? ImageKind.Volume
            : definition == typeof(Image2DArray<>) ? ImageKind.Layers : ImageKind.Plane;
        var type = new ImageType(kind, TexelFormat.Float32, Runtime.Texels.ChannelsOf(image.GenericTypeArguments[0]));
        return new UntypedImage(type, UntypedBuffer.OfRank(type.Rank));
    }

    /// <summary>The size along x, y or z.</summary>
    public int Size(int axis) => axis < Texels.Shape.Length ? Texels.Shape[^(axis + 1)] : 1;

    public void Clear() => (View with { Size = Allocation.WholeWords(View.Size) }).Clear();

    public void Write(ReadOnlySpan<byte> source)
    {
        var view = View;
        if (!view.Allocation.Memory.IsImage)
        {
            Transfers.WriteOrRecord(view, ref MemoryMarshal.GetReference(source));
            return;
        }

        var relay = Relay(view);
        using (relay.Allocation)
        {
            Transfers.Write(relay, ref MemoryMarshal.GetReference(source));
            relay.CopyTo(view);
        }
    }

    public void Read(Span<byte> destination)
    {
        var view = Transfers.Readable(View);
        var plain = AsBuffer(view);
        using (plain == view ? null : plain.Allocation)
            Transfers.Read(plain, ref MemoryMarshal.GetReference(destination));
    }

    public Task<byte[]> ReadAsync(CancellationToken cancellationToken)
    {
        var view = Transfers.Readable(View);

        // The read starts with a copy, which is all that an image's memory can do.
        return Transfers.ReadAsync<byte>(view, (int)view.Size, cancellationToken);
    }

    public void CopyTo(BufferView destination)
    {
        var view = View;
        var plain = AsBuffer(view);
        using (plain == view ? null : plain.Allocation)
        {
            if (destination.Device == view.Device || !destination.Allocation.Memory.IsImage)
            {
                plain.CopyTo(destination);
                return;
            }

            var arrived = Relay(destination);
            using (arrived.Allocation)
            {
                plain.CopyTo(arrived);
                arrived.CopyTo(destination);
            }
        }
    }

    private static BufferView Relay(BufferView like) => new(new Allocation(like.Device, like.Size) { IsKeptByGraphs = true }, 0, like.Size);

    // The view itself, or a copy of it that the caller disposes.
    private static BufferView AsBuffer(BufferView view)
    {
        if (!view.Allocation.Memory.IsImage)
            return view;
        var relay = Relay(view);
        view.CopyTo(relay);
        return relay;
    }
}
