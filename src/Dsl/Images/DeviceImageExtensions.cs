using KernelDsl.Codegen.Ir;
using KernelDsl.Runtime;

namespace KernelDsl;

/// <summary>Makes images. Sizes come slowest first, as a buffer's do, and a texel is a <c>float</c>, a <c>Vector2</c> or a <c>Vector4</c>.</summary>
public static class DeviceImageExtensions
{
    /// <summary>A 1D image, all zeros.</summary>
    public static Image1D<T> AllocateImage<T>(this Device device, int width, TexelFormat format = TexelFormat.Float32)
        where T : unmanaged => Zeroed(new Image1D<T>(UntypedImage.Allocate(device, ImageKind.Line, typeof(T), format, [width])));

    /// <summary>A 1D image with a copy of the texels, rounded to the format.</summary>
    public static Image1D<T> UploadImage<T>(
        this Device device, ReadOnlySpan<T> texels, TexelFormat format = TexelFormat.Float32)
        where T : unmanaged => Filled(new Image1D<T>(UntypedImage.Allocate(device, ImageKind.Line, typeof(T), format, [texels.Length])), texels);

    /// <summary>A 2D image, all zeros.</summary>
    public static Image2D<T> AllocateImage<T>(this Device device, int height, int width, TexelFormat format = TexelFormat.Float32)
        where T : unmanaged => Zeroed(new Image2D<T>(UntypedImage.Allocate(device, ImageKind.Plane, typeof(T), format, [height, width])));

    /// <summary>A 2D image with a copy of the texels, rounded to the format.</summary>
    public static Image2D<T> UploadImage<T>(
        this Device device, ReadOnlySpan<T> texels, int height, int width, TexelFormat format = TexelFormat.Float32)
        where T : unmanaged => Filled(new Image2D<T>(UntypedImage.Allocate(device, ImageKind.Plane, typeof(T), format, [height, width])), texels);

    /// <summary>A 3D image, all zeros.</summary>
    public static Image3D<T> AllocateImage<T>(this Device device, int depth, int height, int width, TexelFormat format = TexelFormat.Float32)
        where T : unmanaged => Zeroed(new Image3D<T>(UntypedImage.Allocate(device, ImageKind.Volume, typeof(T), format, [depth, height, width])));

    /// <summary>A 3D image with a copy of the texels, rounded to the format.</summary>
    public static Image3D<T> UploadImage<T>(
        this Device device, ReadOnlySpan<T> texels, int depth, int height, int width, TexelFormat format = TexelFormat.Float32)
        where T : unmanaged => Filled(new Image3D<T>(UntypedImage.Allocate(device, ImageKind.Volume, typeof(T), format, [depth, height, width])), texels);

    /// <summary>An array of 2D images, all zeros.</summary>
    public static Image2DArray<T> AllocateImageArray<T>(this Device device, int layers, int height, int width, TexelFormat format = TexelFormat.Float32)
        where T : unmanaged => Zeroed(new Image2DArray<T>(UntypedImage.Allocate(device, ImageKind.Layers, typeof(T), format, [layers, height, width])));

    /// <summary>An array of 2D images with a copy of the texels, rounded to the format.</summary>
    public static Image2DArray<T> UploadImageArray<T>(
        this Device device, ReadOnlySpan<T> texels, int layers, int height, int width, TexelFormat format = TexelFormat.Float32)
        where T : unmanaged => Filled(new Image2DArray<T>(UntypedImage.Allocate(device, ImageKind.Layers, typeof(T), format, [layers, height, width])), texels);

    // A new image gets its contents at once, even while recording: a replay must not give them again.
    private static TImage Zeroed<TImage>(TImage image)
        where TImage : IImage
    {
        Transfers.ClearNew(image.Untyped.View.Allocation);
        return image;
    }

    private static TImage Filled<TImage, T>(TImage image, ReadOnlySpan<T> texels)
        where TImage : DeviceImage<T>
        where T : unmanaged
    {
        try
        {
            using (image.Device.PauseRecording())
                image.CopyFrom(texels);
            return image;
        }
        catch
        {
            image.Dispose();
            throw;
        }
    }
}
