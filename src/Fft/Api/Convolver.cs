using KernelDsl.Fourier;
using KernelDsl.Runtime;

namespace KernelDsl;

/// <summary>
/// Convolves or correlates signals of one shape with kernels whose spectra it keeps. Its work can be recorded in a graph.
/// The result's axes are those that count signals, those that count kernels, and then the convolved ones.
/// </summary>
/// <typeparam name="T">A real or complex type.</typeparam>
public sealed class Convolver<T> : IDisposable
    where T : unmanaged
{
    private readonly Problem problem;
    private readonly Device device;
    private readonly Buffer<ComplexF>? ownSpectrum;
    private readonly ScratchLease rentedSpectrum;
    private readonly DevicePlan? plan;
    private int isDisposed;

    /// <param name="kernel">The kernel or kernels.</param>
    /// <param name="problem">The convolution.</param>
    /// <param name="isForOneUse">Keeps the spectrum in scratch, and lets a graph that is being recorded compute it.</param>
    internal Convolver(Buffer<T> kernel, Problem problem, bool isForOneUse)
    {
        (this.problem, device) = (problem, kernel.Device);
        using var kernelPlan = PlanCache.Of(device).Get(KernelProblem);
        try
        {
            plan = problem.Shape.Values.Contains(0) ? null : PlanCache.Of(device).Get(problem);
            if (isForOneUse)
            {
                rentedSpectrum = device.RentScratch(kernelPlan.Plan.ResultBytes);
                SetKernel(kernel);
                return;
            }

            ownSpectrum = device.AllocateUninitialized<ComplexF>(checked((int)(kernelPlan.Plan.ResultBytes / 8))).KeptByGraphs();
            using (device.PauseRecording())
                SetKernel(kernel);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The output shape, the scratch size and the passes.</summary>
    public FftPlanInfo Info => new(problem, plan?.Plan);

    private Problem KernelProblem =>
        problem with { Operation = Operation.KernelSpectrum, Shape = problem.Shape.Values[^problem.Convolution!.Rank..] };

    private BufferView Spectrum
    {
        get
        {
            ObjectDisposedException.ThrowIf(isDisposed != 0, this);
            return ownSpectrum?.View ?? rentedSpectrum.View;
        }
    }

    /// <summary>Replaces the kernels with others of the same shape. Graphs that recorded this convolver then use the new ones.</summary>
    public void SetKernel(Buffer<T> kernel)
    {
        var (from, spectrum) = (Arguments.Live(kernel, nameof(kernel)), Spectrum);
        Arguments.RequireFit(from, problem.Convolution!.KernelShape.Values, device, nameof(kernel));
        using var kernelPlan = PlanCache.Of(device).Get(KernelProblem);
        kernelPlan.Run(from.View, spectrum);
    }

    /// <summary>Gives the result in a new buffer.</summary>
    public Buffer<T> Run(Buffer<T> signal) => Transforms.Filled<T>(device, problem.ResultShape, result => Run(signal, result));

    /// <summary>Writes the result to a buffer of the output shape. Where that is the signal's shape, it may be the signal.</summary>
    public void Run(Buffer<T> signal, Buffer<T> destination)
    {
        var (from, to, spectrum) = (Arguments.Live(signal, nameof(signal)), Arguments.Live(destination, nameof(destination)), Spectrum);
        Arguments.RequireFit(from, problem.Shape.Values, device, nameof(signal));
        Arguments.RequireFit(to, problem.ResultShape, device, nameof(destination));
        Arguments.RequireApart(from.View, to.View, mayBeSame: from.Shape.AsSpan().SequenceEqual(to.Shape));
        plan?.Run(from.View, to.View, spectrum: spectrum);
    }

    /// <summary>Frees the spectra. A graph that recorded this convolver goes on working.</summary>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref isDisposed, 1) != 0)
            return;
        plan?.Dispose();
        ownSpectrum?.Dispose();
        rentedSpectrum.Dispose();
    }

    /// <inheritdoc cref="FftPlan{T}.ToString"/>
    public override string ToString() => Info.ToString();

    internal static Convolver<T> Create(
        Buffer<T> kernel, IReadOnlyList<int> signalShape, int? rank, ConvolveMode mode, bool correlates, bool isForOneUse = false)
    {
        int[] kernelShape = Arguments.Live(kernel, nameof(kernel)).Shape;
        var problem = Arguments.Convolution(
            Arguments.RealOrComplex<T>(), Arguments.Shape(signalShape), kernelShape, rank ?? kernelShape.Length, mode, correlates);
        return new(kernel, problem, isForOneUse);
    }

    internal static Buffer<T> Once(Buffer<T> signal, Buffer<T> kernel, ConvolveMode mode, bool correlates)
    {
        int[] shape = Arguments.Live(signal, nameof(signal)).Shape;
        using var convolver = Create(kernel, shape, null, mode, correlates, isForOneUse: true);
        return convolver.Run(signal);
    }
}
