namespace KernelDsl.Codegen.Ir;

/// <summary>A size along x, y and z.</summary>
internal readonly record struct Int3(int X, int Y = 1, int Z = 1)
{
    public long Product => (long)X * Y * Z;

    public int this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;

    public override string ToString() => FormattableString.Invariant($"({X}, {Y}, {Z})");
}
