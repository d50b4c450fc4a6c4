namespace KernelDsl;

/// <summary>The invocations in a workgroup along x, y and z. Write it as <c>256</c>, <c>(16, 16)</c> or <c>(4, 4, 4)</c>.</summary>
public readonly record struct WorkgroupSize
{
    /// <summary>Each count is at least 1.</summary>
    public WorkgroupSize(int x, int y = 1, int z = 1)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(x, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(y, 1);
        ArgumentOutOfRangeException.ThrowIfLessThan(z, 1);
        (X, Y, Z) = (x, y, z);
    }

    /// <summary>The count along x, where neighbours run side by side.</summary>
    public int X { get; }

    /// <summary>The count along y.</summary>
    public int Y { get; }

    /// <summary>The count along z.</summary>
    public int Z { get; }

    /// <summary>A size along x alone.</summary>
    public static implicit operator WorkgroupSize(int x) => new(x);

    /// <summary>A size along x and y.</summary>
    public static implicit operator WorkgroupSize((int X, int Y) size) => new(size.X, size.Y);

    /// <summary>A size along all three axes.</summary>
    public static implicit operator WorkgroupSize((int X, int Y, int Z) size) => new(size.X, size.Y, size.Z);

    /// <summary>The three counts.</summary>
    public override string ToString() => FormattableString.Invariant($"({X}, {Y}, {Z})");
}
