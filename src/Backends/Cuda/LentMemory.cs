using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;

namespace KernelDsl.Backends.Cuda;

/// <summary>Our memory as an ILGPU buffer. It frees nothing. Its check that the lender is alive also keeps that from being collected.</summary>
internal sealed class LentMemory : MemoryBuffer
{
    private readonly Action requireLender;

    public LentMemory(Accelerator accelerator, nint address, long length, int elementSize, Action requireLender)
        : base(accelerator, length, elementSize) => (NativePtr, this.requireLender) = (address, requireLender);

    protected override void MemSet(AcceleratorStream stream, byte value, in ArrayView<byte> targetView)
    {
        requireLender();
        if (stream is CudaStream cuda)
            CudaMemoryBuffer.CudaMemSet(cuda, value, targetView);
        else
            CPUMemoryBuffer.CPUMemSet(NativePtr, value, ((IContiguousArrayView)targetView).IndexInBytes, targetView.LengthInBytes);
    }

    protected override void CopyFrom(AcceleratorStream stream, in ArrayView<byte> sourceView, in ArrayView<byte> targetView) =>
        CopyTo(stream, sourceView, targetView);

    protected override void CopyTo(AcceleratorStream stream, in ArrayView<byte> sourceView, in ArrayView<byte> targetView)
    {
        requireLender();
        if (stream is CudaStream cuda)
            CudaMemoryBuffer.CudaCopy(cuda, sourceView, targetView);
        else
            CPUMemoryBuffer.CPUCopy(stream, sourceView, targetView);
    }

    protected override void DisposeAcceleratorObject(bool disposing)
    {
    }
}
