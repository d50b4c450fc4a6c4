using KernelDsl.Runtime;

namespace KernelDsl.Reductions;

/// <summary>A reducer with the values of one call.</summary>
internal readonly ref struct Job(Reducer reducer)
{
    public Reducer Reducer { get; } = reducer;

    /// <summary><see cref="Reducer.ParameterBytes"/> bytes.</summary>
    public ReadOnlySpan<byte> Parameters { get; init; }

    /// <summary>The user's combining function, if the reducer has one.</summary>
    public Closure Function { get; init; }

    public Workload Workload(Input input) => new(Reducer.Commutes, Reducer.HasFunction || input == Input.Map, Reducer.Partial.Size);
}

/// <summary>What a reduction reads: memory, or a function of the index.</summary>
internal readonly record struct Source(Input Kind, BufferView View, Closure Map = default);
