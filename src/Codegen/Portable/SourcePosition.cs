namespace KernelDsl.Codegen.Portable;

/// <summary>A place in C# source. Lines count from 1.</summary>
internal sealed record SourcePosition(string File, int Line)
{
    public override string ToString() => FormattableString.Invariant($"{File}:{Line}");
}
