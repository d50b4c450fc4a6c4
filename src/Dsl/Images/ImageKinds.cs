using System.Numerics;
using KernelDsl.Codegen.Portable;
using KernelDsl.Embedding;
using KernelDsl.Runtime;

namespace KernelDsl;

/// <summary>A row of texels.</summary>
/// <inheritdoc cref="DeviceImage{T}" path="/typeparam"/>
public sealed class Image1D<T> : DeviceImage<T>
    where T : unmanaged
{
    internal Image1D(UntypedImage untyped)
        : base(untyped)
    {
    }

    /// <summary>In a shader, a texel. A store rounds it to the format.</summary>
    public T this[int x]
    {
        [ShaderIntrinsic(Intrinsics.ImageLoad)]
        get => Load(x);
        [ShaderIntrinsic(Intrinsics.ImageStore)]
        set => Store(value, x);
    }

    /// <summary>In a shader, the value at a position that runs from 0 to 1 along the image.</summary>
    [ShaderIntrinsic(Intrinsics.ImageSample)]
    public T Sample(Sampler sampler, float position) => Filter(sampler, new Vector3(position, 0, 0), layer: 0);
}

/// <summary>A picture.</summary>
/// <inheritdoc cref="DeviceImage{T}" path="/typeparam"/>
public sealed class Image2D<T> : DeviceImage<T>
    where T : unmanaged
{
    internal Image2D(UntypedImage untyped)
        : base(untyped)
    {
    }

    /// <summary>In a shader, a texel. A store rounds it to the format.</summary>
    public T this[int y, int x]
    {
        [ShaderIntrinsic(Intrinsics.ImageLoad)]
        get => Load(y, x);
        [ShaderIntrinsic(Intrinsics.ImageStore)]
        set => Store(value, y, x);
    }

    /// <summary>In a shader, the value at a position whose X and Y run from 0 to 1 across the width and the height.</summary>
    [ShaderIntrinsic(Intrinsics.ImageSample)]
    public T Sample(Sampler sampler, Vector2 position) => Filter(sampler, new Vector3(position, 0), layer: 0);
}

/// <summary>Pictures of one size. A sampler never blends one layer with another.</summary>
/// <inheritdoc cref="DeviceImage{T}" path="/typeparam"/>
public sealed class Image2DArray<T> : DeviceImage<T>
    where T : unmanaged
{
    internal Image2DArray(UntypedImage untyped)
        : base(untyped)
    {
    }

    /// <summary>In a shader, a texel. A store rounds it to the format.</summary>
    public T this[int layer, int y, int x]
    {
        [ShaderIntrinsic(Intrinsics.ImageLoad)]
        get => Load(layer, y, x);
        [ShaderIntrinsic(Intrinsics.ImageStore)]
        set => Store(value, layer, y, x);
    }

    /// <summary>In a shader, the value in a layer, at a position whose X and Y run from 0 to 1 across the width and the height.</summary>
    [ShaderIntrinsic(Intrinsics.ImageSample)]
    public T Sample(Sampler sampler, int layer, Vector2 position) => Filter(sampler, new Vector3(position, 0), layer);
}

/// <summary>A volume.</summary>
/// <inheritdoc cref="DeviceImage{T}" path="/typeparam"/>
public sealed class Image3D<T> : DeviceImage<T>
    where T : unmanaged
{
    internal Image3D(UntypedImage untyped)
        : base(untyped)
    {
    }

    /// <summary>In a shader, a texel. A store rounds it to the format.</summary>
    public T this[int z, int y, int x]
    {
        [ShaderIntrinsic(Intrinsics.ImageLoad)]
        get => Load(z, y, x);
        [ShaderIntrinsic(Intrinsics.ImageStore)]
        set => Store(value, z, y, x);
    }

    /// <summary>In a shader, the value at a position whose X, Y and Z run from 0 to 1 across the width, the height and the depth.</summary>
    [ShaderIntrinsic(Intrinsics.ImageSample)]
    public T Sample(Sampler sampler, Vector3 position) => Filter(sampler, position, layer: 0);
}
