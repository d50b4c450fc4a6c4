namespace KernelDsl.Fourier.Gpu;

/// <summary>
/// One round of a stage's butterflies, in Stockham's self-sorting order. Butterfly i takes the elements <c>i + j * Count</c>,
/// and its output k is element <c>(i / Done * Radix + k) * Done + i % Done</c>.
/// </summary>
/// <param name="Stage">What it is a part of.</param>
/// <param name="Radix">1 for a stage that only maps.</param>
/// <param name="Done">The product of the radices before it.</param>
/// <param name="IsMirrored">
/// The data flows the other way, and the stage's steps run from last to first. The transform's matrix is symmetric, so the result is the same,
/// and the stage begins with the very registers that the one before it ends with.
/// </param>
internal sealed record Step(Stage Stage, int Radix, int Done, bool IsMirrored)
{
    /// <summary>The neighbouring threads that share each butterfly. See <see cref="TeamButterfly"/>.</summary>
    public int Team { get; init; } = 1;

    /// <summary>The team's lanes trade their outputs at the end, so that each holds pairs of neighbours.</summary>
    public bool PairsOutputs { get; init; }

    /// <summary>The butterflies in a line.</summary>
    public int Count => Stage.Length / Radix;

    public bool BeginsStage => IsMirrored ? IsOutermost : Done == 1;

    public bool EndsStage => IsMirrored ? Done == 1 : IsOutermost;

    private bool IsOutermost => Radix == 1 || Done == Count;
}
