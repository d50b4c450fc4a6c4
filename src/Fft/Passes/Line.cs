namespace KernelDsl.Fourier;

/// <summary>Which line an invocation works on. See <see cref="LineCounts"/>.</summary>
internal sealed record Line(Position Outer, Position Block, Position Done, Position Inner);

/// <summary>The lines of a pass, as a grid of four axes whose last is nearest in memory.</summary>
/// <param name="Outer">The product of the array's axes before the transformed one.</param>
/// <param name="Inner">The product of those after it.</param>
/// <param name="Blocks">In a long transform that is split, the product of the factors that later passes take.</param>
/// <param name="Done">The product of the factors that earlier passes took.</param>
internal sealed record LineCounts(int Outer, int Inner, int Blocks = 1, int Done = 1)
{
    public int Total => Outer * Blocks * Done * Inner;

    /// <summary>The size of the last axis that is longer than 1: how many lines lie side by side.</summary>
    public int Nearest => Inner > 1 ? Inner : Done > 1 ? Done : Blocks > 1 ? Blocks : Outer;

    public Line At(Position flat) => At(flat / Nearest, flat % Nearest);

    /// <summary>Keeps the place along <see cref="Nearest"/> apart, so that a compiler can see that it is consecutive.</summary>
    public Line At(Position far, Position near) =>
        Inner > 1 ? new(far / (Done * Blocks), far / Done % Blocks, far % Done, near)
        : Done > 1 ? new(far / Blocks, far % Blocks, near, 0)
        : Blocks > 1 ? new(far, near, 0, 0)
        : new(near, 0, 0, 0);
}
