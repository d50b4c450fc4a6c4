using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier;

/// <summary>Errors for work that a device cannot do.</summary>
internal static class Limits
{
    public static void RequireBuffer(Device device, long bytes, string what)
    {
        if (bytes > device.Info.Limits.MaxBufferSize)
        {
            throw new ArgumentException(
                $"This transform's {what} takes {bytes} bytes, but a shader on {device} can use at most {device.Info.Limits.MaxBufferSize}. "
                + "Transform it in several batches, or on another device.");
        }
    }

    public static void RequirePrecision(Device device, Element element)
    {
        if (element.Real == ScalarType.Float64 && !device.Target.Has(DeviceFeatures.DoublePrecision))
            throw new ArgumentException($"{device} has no double precision. Use float and ComplexF, or another device.");
    }
}
