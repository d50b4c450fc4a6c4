using ILGPU.Runtime.Cuda;

namespace KernelDsl.Backends.Cuda;

internal static class CudaErrors
{
    public static void Check(CudaError status)
    {
        if (status != CudaError.CUDA_SUCCESS)
            throw For(new CudaException(status));
    }

    public static DeviceException For(CudaException failure)
    {
        string what = $"CUDA failed with {failure.Error}: {failure.Message}.";
        return (Enum.TryParse(failure.Error, out CudaError status) ? (int)status : 0) switch
        {
            (int)CudaError.CUDA_ERROR_OUT_OF_MEMORY =>
                new DeviceOutOfMemoryException($"{what} Dispose buffers that are no longer needed, or use smaller ones.", failure),

            // An ECC error, a bad address, a timeout, a destroyed context and the traps: CUDA calls these sticky.
            214 or 700 or 702 or 709 or 710 or (>= 714 and <= 719) or 999 =>
                new DeviceLostException($"{what} The context and its buffers are lost, and CUDA may not work again in this process.", failure),
            _ => new DeviceException(what, failure),
        };
    }
}
