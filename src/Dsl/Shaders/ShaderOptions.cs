namespace KernelDsl;

/// <summary>Choices about how a shader is compiled.</summary>
public sealed record ShaderOptions
{
    /// <summary>Null lets each device choose. State it if the shader uses shared memory or barriers.</summary>
    public WorkgroupSize? WorkgroupSize
    {
        get;
        init => field = value is { X: 0 } ? throw new ArgumentOutOfRangeException(nameof(value), "A workgroup needs an invocation.") : value;
    }

    /// <summary>For errors, profiles and generated source.</summary>
    public string? Name { get; init; }

    /// <summary>Lets floats be fused, reordered and approximated, and drops the promises about NaN, infinity and the sign of zero.</summary>
    public bool FastMath { get; init; }

    /// <summary>Removes the checks on indices and divisors. An index out of range may then corrupt memory or end the process.</summary>
    public bool Unchecked { get; init; }

    internal static ShaderOptions Default { get; } = new();
}
