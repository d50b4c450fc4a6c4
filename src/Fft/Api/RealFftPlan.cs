using System.Runtime.CompilerServices;
using KernelDsl.Embedding;
using KernelDsl.Fourier;
using KernelDsl.Runtime;

namespace KernelDsl;

/// <summary>
/// A real transform of one shape, in the direction that its types give, with optional hooks. It keeps its kernels until it is disposed.
/// Once its hooks are set, any number of threads may run it.
/// </summary>
/// <typeparam name="TSource">A real type for a forward transform, or a complex one for an inverse.</typeparam>
/// <typeparam name="TResult">The other type of the same precision.</typeparam>
public sealed class RealFftPlan<TSource, TResult> : IDisposable
    where TSource : unmanaged
    where TResult : unmanaged
{
    private readonly HeldPlan plan;

    internal RealFftPlan(HeldPlan plan) => this.plan = plan;

    /// <summary>The output shape, the scratch size and the passes.</summary>
    public FftPlanInfo Info => plan.Describe(plan.Operation);

    /// <inheritdoc cref="FftPlan{T}.Load"/>
    public RealFftPlan<TSource, TResult> Load(
        [ShaderBody] Func<int, TSource> load,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(load))] string? text = null)
    {
        plan.SetLoad(Closure.Of(load, new ShaderSite(file, line, text)));
        return this;
    }

    /// <inheritdoc cref="FftPlan{T}.Store"/>
    public RealFftPlan<TSource, TResult> Store(
        [ShaderBody] Action<int, TResult> store,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(store))] string? text = null)
    {
        plan.SetStore(Closure.Of(store, new ShaderSite(file, line, text)));
        return this;
    }

    /// <inheritdoc cref="FftPlan{T}.NonZero"/>
    public RealFftPlan<TSource, TResult> NonZero(int axis, int start, int length)
    {
        plan.SetNonZero(axis, start, length);
        return this;
    }

    /// <summary>Runs the transform. Pass a buffer for each end that has no hook. The source is left as it is.</summary>
    public void Run(Buffer<TSource>? source = null, Buffer<TResult>? destination = null) => plan.Run(
        plan.Operation,
        source is null ? null : Arguments.Live(source, nameof(source)),
        destination is null ? null : Arguments.Live(destination, nameof(destination)));

    /// <inheritdoc cref="FftPlan{T}.Dispose"/>
    public void Dispose() => plan.Dispose();

    /// <inheritdoc cref="FftPlan{T}.ToString"/>
    public override string ToString() => Info.ToString();
}
