namespace KernelDsl;

/// <summary>Which part of a convolution or correlation is kept, for a signal of n points and a kernel of m along each axis.</summary>
public enum ConvolveMode
{
    /// <summary>All n + m - 1 points.</summary>
    Full,

    /// <summary>The middle n points.</summary>
    Same,

    /// <summary>The |n - m| + 1 points that do not depend on zero padding.</summary>
    Valid,

    /// <summary>The n points of a signal that repeats. The kernel's first element is its origin, and it is no longer than the signal.</summary>
    Circular,
}
