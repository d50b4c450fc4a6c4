using System.Runtime.InteropServices;

namespace KernelDsl.Benchmarks.Distributed;

/// <summary>
/// FFTW-MPI's measured plan for a cube of complex floats, on Open MPI, which Debian builds it for.
/// Like ours, the transposed transform is out of place, and the other in place.
/// </summary>
internal sealed unsafe partial class FftwMpiPlan : IDisposable
{
    private const string Library = "libfftw3f_mpi.so.3";
    private const int Forward = -1;
    private const uint Measure = 0, TransposedOut = 1 << 30;

    private readonly ComplexF* input, output;
    private readonly nint plan;
    private readonly int length;

    public FftwMpiPlan(int n, bool isTransposed, int firstRow, int rowCount)
    {
        nint world = NativeLibrary.GetExport(NativeLibrary.Load(Library), "ompi_mpi_comm_world");
        fftwf_mpi_init();
        nint room = fftwf_mpi_local_size_3d(n, n, n, world, out nint rows, out nint first);
        if (rows != rowCount || first != firstRow)
            throw new InvalidOperationException($"FFTW splits {n} rows in another way. Use a size that the ranks divide.");
        length = rowCount * n * n;
        input = fftwf_alloc_complex(room);
        output = isTransposed ? fftwf_alloc_complex(room) : input;
        plan = fftwf_mpi_plan_dft_3d(n, n, n, input, output, world, Forward, Measure | (isTransposed ? TransposedOut : 0));
    }

    public Span<ComplexF> Input => new(input, length);

    public Span<ComplexF> Output => new(output, length);

    public void Execute() => fftwf_execute(plan);

    public void Dispose()
    {
        fftwf_destroy_plan(plan);
        fftwf_free(input);
        if (output != input)
            fftwf_free(output);
    }

    [LibraryImport(Library)]
    private static partial void fftwf_mpi_init();

    [LibraryImport(Library)]
    private static partial nint fftwf_mpi_local_size_3d(nint n0, nint n1, nint n2, nint communicator, out nint rows, out nint firstRow);

    [LibraryImport(Library)]
    private static partial nint fftwf_mpi_plan_dft_3d(nint n0, nint n1, nint n2, void* input, void* output, nint communicator, int sign, uint flags);

    [LibraryImport(Library)]
    private static partial ComplexF* fftwf_alloc_complex(nint count);

    [LibraryImport(Library)]
    private static partial void fftwf_execute(nint plan);

    [LibraryImport(Library)]
    private static partial void fftwf_destroy_plan(nint plan);

    [LibraryImport(Library)]
    private static partial void fftwf_free(void* memory);
}
