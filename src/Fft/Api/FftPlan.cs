using System.Runtime.CompilerServices;
using KernelDsl.Embedding;
using KernelDsl.Fourier;
using KernelDsl.Runtime;

namespace KernelDsl;

/// <summary>
/// A complex transform of one shape, with optional hooks. It keeps its kernels until it is disposed.
/// Once its hooks are set, any number of threads may run it.
/// </summary>
/// <typeparam name="T"><see cref="ComplexF"/>, <see cref="System.Numerics.Complex"/> or <see cref="ComplexH"/>.</typeparam>
public sealed class FftPlan<T> : IDisposable
    where T : unmanaged
{
    private readonly HeldPlan plan;

    internal FftPlan(HeldPlan plan) => this.plan = plan;

    /// <summary>The output shape, the scratch size and the passes. The inverse has the same.</summary>
    public FftPlanInfo Info => plan.Describe(Operation.Forward);

    /// <summary>
    /// Replaces the read of the source, and gives this plan. The function is called once for each flat index, in no set order,
    /// inside the first pass. The compiler supplies the last three arguments.
    /// </summary>
    public FftPlan<T> Load(
        [ShaderBody] Func<int, T> load,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(load))] string? text = null)
    {
        plan.SetLoad(Closure.Of(load, new ShaderSite(file, line, text)));
        return this;
    }

    /// <summary>
    /// Replaces the write of the destination, and gives this plan. The function is called once for each flat index, with its scaled result,
    /// inside the last pass. The compiler supplies the last three arguments.
    /// </summary>
    public FftPlan<T> Store(
        [ShaderBody] Action<int, T> store,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(store))] string? text = null)
    {
        plan.SetStore(Closure.Of(store, new ShaderSite(file, line, text)));
        return this;
    }

    /// <summary>Declares that the input is zero outside a range of an axis, and gives this plan. Nothing outside it is read or loaded.</summary>
    public FftPlan<T> NonZero(int axis, int start, int length)
    {
        plan.SetNonZero(axis, start, length);
        return this;
    }

    /// <summary>Runs a plan that has both hooks.</summary>
    public void Forward() => plan.Run(Operation.Forward, null);

    /// <summary>Transforms a buffer in place. With a load hook it is only the destination, and with a store hook only the source.</summary>
    public void Forward(Buffer<T> buffer) => plan.Run(Operation.Forward, Arguments.Live(buffer, nameof(buffer)));

    /// <summary>Transforms into another buffer, and leaves the source as it is.</summary>
    public void Forward(Buffer<T> source, Buffer<T> destination) =>
        plan.Run(Operation.Forward, Arguments.Live(source, nameof(source)), Arguments.Live(destination, nameof(destination)));

    /// <inheritdoc cref="Forward()"/>
    public void Inverse() => plan.Run(Operation.Inverse, null);

    /// <inheritdoc cref="Forward(Buffer{T})"/>
    public void Inverse(Buffer<T> buffer) => plan.Run(Operation.Inverse, Arguments.Live(buffer, nameof(buffer)));

    /// <inheritdoc cref="Forward(Buffer{T}, Buffer{T})"/>
    public void Inverse(Buffer<T> source, Buffer<T> destination) =>
        plan.Run(Operation.Inverse, Arguments.Live(source, nameof(source)), Arguments.Live(destination, nameof(destination)));

    /// <summary>Lets go of its kernels and tables. A graph that recorded it goes on working.</summary>
    public void Dispose() => plan.Dispose();

    /// <summary>The passes, with their radices, workgroups and shared memory, and the scratch size.</summary>
    public override string ToString() => Info.ToString();
}
