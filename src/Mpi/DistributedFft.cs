using KernelDsl.Distribution;

namespace KernelDsl;

/// <summary>Complex transforms along every axis of a distributed buffer that has two or more, with the conventions of <see cref="Fft"/>.</summary>
public static class DistributedFft
{
    /// <summary>The forward transform, in place.</summary>
    public static void Forward<T>(DistributedBuffer<T> buffer, FftNorm norm = FftNorm.Backward)
        where T : unmanaged => new SlabTransform<T>(isInverse: false, norm).InPlace(buffer);

    /// <summary>The inverse transform, in place.</summary>
    public static void Inverse<T>(DistributedBuffer<T> buffer, FftNorm norm = FftNorm.Backward)
        where T : unmanaged => new SlabTransform<T>(isInverse: true, norm).InPlace(buffer);

    /// <summary>
    /// The forward transform with its first two axes swapped, which takes half the communication: a signal of shape [a, b, c]
    /// gives a spectrum of shape [b, a, c]. The signal is left as it is.
    /// </summary>
    public static void ForwardTransposed<T>(DistributedBuffer<T> signal, DistributedBuffer<T> spectrum, FftNorm norm = FftNorm.Backward)
        where T : unmanaged => new SlabTransform<T>(isInverse: false, norm).Transposed(signal, spectrum);

    /// <summary>Undoes <see cref="ForwardTransposed"/>. The spectrum is left as it is.</summary>
    public static void InverseTransposed<T>(DistributedBuffer<T> spectrum, DistributedBuffer<T> signal, FftNorm norm = FftNorm.Backward)
        where T : unmanaged => new SlabTransform<T>(isInverse: true, norm).Transposed(spectrum, signal);
}
