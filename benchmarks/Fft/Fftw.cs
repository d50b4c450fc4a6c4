using System.Runtime.InteropServices;

namespace KernelDsl.Benchmarks.Fourier;

/// <summary>The system's FFTW in one precision, set to use all cores.</summary>
internal sealed unsafe class Fftw
{
    private static Fftw? single, twice;
    private readonly nint library;
    private readonly string prefix;

    private Fftw(string suffix)
    {
        prefix = $"fftw{suffix}_";

        // The threads library brings the main one along.
        if (!NativeLibrary.TryLoad($"libfftw3{suffix}_threads.so.3", out library))
            throw new PeerUnavailableException("FFTW is not installed. On Debian: apt-get install libfftw3-dev");
        Check.That(((delegate* unmanaged<int>)this["init_threads"])() != 0, "FFTW cannot start its threads.");
        ((delegate* unmanaged<int, void>)this["plan_with_nthreads"])(Environment.ProcessorCount);
    }

    public nint this[string function] => NativeLibrary.GetExport(library, prefix + function);

    public static Fftw For<T>() => typeof(T) == typeof(float) ? single ??= new("f") : twice ??= new("");

    /// <summary>Drops all that earlier planning measured.</summary>
    public void Forget() => ((delegate* unmanaged<void>)this["forget_wisdom"])();
}
