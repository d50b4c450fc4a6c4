using ILGPU.Runtime;

namespace KernelDsl.Backends.Cuda;

/// <param name="address">The device's address of its first byte.</param>
/// <param name="size">Its bytes.</param>
/// <param name="storage">The ILGPU buffer that it lies in, which this keeps from being finalised. Null for a bare pointer.</param>
/// <param name="owner">What frees it, or null if it is borrowed.</param>
internal sealed class CudaMemory(nint address, long size, MemoryBuffer? storage, CudaDriver? owner) : DeviceMemory(size)
{
    public MemoryBuffer? Storage { get; } = storage;

    public nint Address => Storage is { IsDisposed: true }
        ? throw new ObjectDisposedException(nameof(MemoryBuffer), "The ILGPU buffer was disposed while a KernelDsl buffer still wrapped it.")
        : address;

    public static nint AddressOf(MemoryRange range) => ((CudaMemory)range.Memory).Address + (nint)range.Offset;

    public override void Dispose() => owner?.Release(Storage!);
}
