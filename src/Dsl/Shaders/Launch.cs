using KernelDsl.Codegen.Ir;
using KernelDsl.Runtime;

namespace KernelDsl;

/// <summary>How many invocations of a shader to run, along x, y and z.</summary>
public readonly record struct Launch
{
    private Launch(LaunchKind kind, int x, int y, int z)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(x);
        ArgumentOutOfRangeException.ThrowIfNegative(y);
        ArgumentOutOfRangeException.ThrowIfNegative(z);
        (Kind, Count) = (kind, new Int3(x, y, z));
    }

    internal LaunchKind Kind { get; }

    internal Int3 Count { get; }

    internal Device? Device { get; private init; }

    /// <summary>Exactly this many invocations. A shader that has a barrier runs whole workgroups, so its counts are rounded up.</summary>
    public static Launch Invocations(int x, int y = 1, int z = 1) => new(LaunchKind.Invocations, x, y, z);

    /// <summary>This many whole workgroups.</summary>
    public static Launch Workgroups(int x, int y = 1, int z = 1) => new(LaunchKind.Workgroups, x, y, z);

    /// <summary>The same launch on a given device. Without this, a shader runs where its buffers are, or else on the default device.</summary>
    public Launch On(Device device) => this with { Device = device ?? throw new ArgumentNullException(nameof(device)) };

    /// <summary>The counts, and what they count.</summary>
    public override string ToString() => $"{Kind}{Count}";
}
