using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using KernelDsl.Codegen.Portable;
using KernelDsl.Embedding;
using KernelDsl.Runtime;

namespace KernelDsl;

/// <summary>What images of every shape share. Texels are in row-major order, with no padding.</summary>
/// <typeparam name="T">A texel as shaders see it: <see cref="float"/>, <see cref="Vector2"/> or <see cref="Vector4"/>.</typeparam>
public abstract class DeviceImage<T> : IImage, IDisposable
    where T : unmanaged
{
    private readonly UntypedImage untyped;

    private protected DeviceImage(UntypedImage untyped) => this.untyped = untyped;

    /// <summary>The texels in a row.</summary>
    [ShaderIntrinsic(Intrinsics.ImageWidth)]
    public int Width => untyped.Size(0);

    /// <summary>The rows, or 1 for an image with one axis.</summary>
    [ShaderIntrinsic(Intrinsics.ImageHeight)]
    public int Height => untyped.Size(1);

    /// <summary>The slices of a 3D image, the layers of an array, or else 1.</summary>
    [ShaderIntrinsic(Intrinsics.ImageDepth)]
    public int Depth => untyped.Size(2);

    /// <summary>How each channel is stored.</summary>
    public TexelFormat Format => untyped.Type.Format;

    /// <summary>The device that holds it.</summary>
    public Device Device => untyped.Texels.View.Device;

    UntypedImage IImage.Untyped => untyped;

    private int StoredBytes => (int)untyped.Texels.View.Size;

    /// <summary>Waits for earlier work, and gives the texels.</summary>
    public T[] ToArray() => Decode(ToBytes());

    /// <summary>Gives the texels as the work issued so far leaves them, without blocking the caller.</summary>
    public Task<T[]> ToArrayAsync(CancellationToken cancellationToken = default)
    {
        return DecodeAsync(untyped.ReadAsync(cancellationToken));

        async Task<T[]> DecodeAsync(Task<byte[]> stored) => Decode(await stored.ConfigureAwait(false));
    }

    /// <summary>Waits for earlier work, and gives the channels as they are stored.</summary>
    public byte[] ToBytes()
    {
        byte[] stored = GC.AllocateUninitializedArray<byte>(StoredBytes);
        untyped.Read(stored);
        return stored;
    }

    /// <summary>Replaces all the texels, rounding them to the format. The span may be reused as soon as this returns.</summary>
    public void CopyFrom(ReadOnlySpan<T> texels)
    {
        if (texels.Length != untyped.Texels.Length)
            throw new ArgumentException($"The image has {untyped.Texels.Length} texels, but {texels.Length} were given.", nameof(texels));
        if (Format == TexelFormat.Float32)
        {
            untyped.Write(MemoryMarshal.AsBytes(texels));
            return;
        }

        byte[] stored = GC.AllocateUninitializedArray<byte>(StoredBytes);
        Texels.Encode(Format, MemoryMarshal.Cast<T, float>(texels), stored);
        untyped.Write(stored);
    }

    /// <summary>Replaces all the channels with ones that are already in the format, such as a decoded picture's RGBA bytes.</summary>
    public void CopyFromBytes(ReadOnlySpan<byte> stored)
    {
        if (stored.Length != StoredBytes)
            throw new ArgumentException($"The image holds {StoredBytes} bytes, but {stored.Length} were given.", nameof(stored));
        untyped.Write(stored);
    }

    /// <summary>Copies the texels to an image of the same size and format, which may be on another device.</summary>
    public void CopyTo(DeviceImage<T> destination)
    {
        ArgumentNullException.ThrowIfNull(destination);
        if ((destination.Width, destination.Height, destination.Depth, destination.Format) != (Width, Height, Depth, Format))
            throw new ArgumentException($"{this} and {destination} differ in size or format. Copy with a shader.", nameof(destination));
        untyped.CopyTo(destination.untyped.Texels.LiveView(nameof(destination)));
    }

    /// <summary>Sets every channel to zero.</summary>
    public void Clear() => untyped.Clear();

    /// <summary>Frees the memory, once pending work is done with it.</summary>
    public void Dispose()
    {
        untyped.Texels.Dispose();
        GC.SuppressFinalize(this);
    }

    /// <summary>The kind, the texel type, the shape, the format and the device.</summary>
    public override string ToString() => $"{GetType().Name[..^2]}<{typeof(T).Name}>{Shapes.Text(untyped.Texels.Shape)} of {Format} on {Device}";

    /// <summary>A texel that is known to be in range, with zeros for the channels that it lacks.</summary>
    [ShaderIntrinsic(Intrinsics.ImageFetch)]
    internal Vector4 Fetch(int x, int y, int z)
    {
        Span<float> channels = [0, 0, 0, 0];
        Texels.Decode(Format, Stored((z * Height + y) * Width + x), channels);
        return new Vector4(channels);
    }

    // These are what the shaders' members do on the Debug back end.
    private protected T Load(params ReadOnlySpan<int> indices) => FirstChannels(Fetch(FlatIndex(indices), 0, 0));

    private protected void Store(T texel, params ReadOnlySpan<int> indices) =>
        Texels.Encode(Format, MemoryMarshal.Cast<T, float>(new ReadOnlySpan<T>(in texel)), Stored(FlatIndex(indices)));

    private protected T Filter(Sampler sampler, Vector3 position, int layer)
    {
        if (layer != 0)
            FlatIndex([layer, 0, 0]);
        return FirstChannels(SoftwareSampler.Sample(this, sampler, untyped.Type.FilteredAxes, layer, position.X, position.Y, position.Z));
    }

    private static T FirstChannels(Vector4 texel) => Unsafe.As<Vector4, T>(ref texel);

    private int FlatIndex(ReadOnlySpan<int> indices)
    {
        RequireShader();
        return indices.Length == 1 ? DebugAccess.Flat(untyped.Texels, indices[0]) : DebugAccess.Shaped(untyped.Texels, indices);
    }

    private unsafe Span<byte> Stored(int index)
    {
        RequireShader();
        return new Span<byte>((byte*)DebugAccess.Base(untyped.Texels) + (long)index * untyped.Type.TexelSize, untyped.Type.TexelSize);
    }

    private static void RequireShader()
    {
        if (!DebugInvocation.IsRunning)
            throw new InvalidOperationException("An image can be indexed or sampled only inside a shader. On the host, use ToArray or CopyFrom.");
    }

    private T[] Decode(byte[] stored)
    {
        var texels = GC.AllocateUninitializedArray<T>(untyped.Texels.Length);
        Texels.Decode(Format, stored, MemoryMarshal.Cast<T, float>(texels.AsSpan()));
        return texels;
    }
}
