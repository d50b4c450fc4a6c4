namespace KernelDsl;

/// <summary>Which direction of a transform of n points is scaled, as in NumPy.</summary>
public enum FftNorm
{
    /// <summary>The inverse is scaled by 1/n.</summary>
    Backward,

    /// <summary>Both directions are scaled by 1/√n, which keeps a signal's energy.</summary>
    Ortho,

    /// <summary>The forward transform is scaled by 1/n.</summary>
    Forward,
}
