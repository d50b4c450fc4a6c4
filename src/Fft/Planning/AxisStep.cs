namespace KernelDsl.Fourier;

/// <summary>The work along one axis. It leaves that axis <paramref name="Length"/> long.</summary>
internal sealed record AxisStep(int Axis, List<Stage> Chain, int Length)
{
    public bool GivesReals { get; init; }

    /// <summary>The chain reads each two reals as one complex value.</summary>
    public bool ReadsPairs { get; init; }

    public bool WritesPairs { get; init; }

    /// <summary>Each line is read this many times, which makes the first axis that much longer.</summary>
    public int Repeats { get; init; } = 1;

    public AxisStep Scaled(double factor) => this with { Chain = [.. Chain[..^1], Chain[^1].Scaled(factor)] };
}
