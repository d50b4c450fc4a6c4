namespace KernelDsl.Codegen.Portable;

/// <summary>A place in C# source. Lines count from 1, and a notebook's cell has an empty file name.</summary>
internal sealed record SourcePosition(string File, int Line)
{
    public override string ToString() => FormattableString.Invariant($"{(File.Length == 0 ? "line " : File + ":")}{Line}");
}
