namespace KernelDsl.Codegen.Generator;

/// <summary>A way to reach a value from the host's variables, its <c>this</c> or a static member.</summary>
/// <param name="Root">Where it starts.</param>
/// <param name="Steps">The metadata names to follow.</param>
/// <param name="Symbols">The variable and members behind those names.</param>
/// <param name="Owner">The type that declares a static root, or a script's submission.</param>
internal sealed record HostPath(CaptureRoot Root, IReadOnlyList<string> Steps, IReadOnlyList<ISymbol> Symbols, INamedTypeSymbol? Owner = null)
{
    public static HostPath This { get; } = new(CaptureRoot.This, [], []);

    public string Key => $"{Root} {(Owner is null ? "" : Names.Full(Owner) + Owner.ToDisplayString())} {string.Join(".", Steps)}";

    public HostPath Then(ISymbol symbol, IEnumerable<string> names) => this with { Steps = [.. Steps, .. names], Symbols = [.. Symbols, symbol] };
}
