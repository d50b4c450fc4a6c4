using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Simd;

/// <summary>
/// Lowering is optimistic: it assumes that a variable keeps the pattern of its first value, and that lanes stay together in a loop.
/// Whatever proves otherwise is noted here, and the kernel is lowered again.
/// </summary>
internal sealed class Lessons
{
    private readonly HashSet<object> varying = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<object> thinning = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<object> exitingApart = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<object> skipping = new(ReferenceEqualityComparer.Instance);

    public int Count => varying.Count + thinning.Count + exitingApart.Count + skipping.Count;

    public bool Varies(Binding binding) => varying.Contains(binding.Key);

    /// <summary>Whether the loop's mask changes at all.</summary>
    public bool Thins(Loop loop) => thinning.Contains(loop);

    /// <summary>Whether some lanes wait after the loop while others go on in it.</summary>
    public bool ExitsApart(Loop loop) => exitingApart.Contains(loop);

    /// <summary>Whether some lanes wait for the next iteration while others finish this one.</summary>
    public bool Skips(Loop loop) => skipping.Contains(loop);

    public void NoteVaries(Binding binding) => varying.Add(binding.Key);

    /// <summary>Notes that only some lanes take a jump.</summary>
    public void NoteJump(Loop loop, Statement jump)
    {
        thinning.Add(loop);
        if (jump is not Return)
            (jump is Break ? exitingApart : skipping).Add(loop);
    }
}
