namespace KernelDsl;

/// <summary>Optional abilities. A shader that needs one which its device lacks has it emulated, or is refused before launch.</summary>
[Flags]
public enum DeviceFeatures
{
    /// <summary>No optional ability.</summary>
    None = 0,

    /// <summary>Arithmetic on <see cref="double"/>.</summary>
    DoublePrecision = 1 << 0,

    /// <summary>Arithmetic on <see cref="long"/> and <see cref="ulong"/>.</summary>
    LongIntegers = 1 << 1,

    /// <summary>Loads and stores of single bytes. Emulated when absent.</summary>
    ByteStorage = 1 << 2,

    /// <summary>Loads and stores of 16-bit values. Emulated when absent.</summary>
    ShortStorage = 1 << 3,

    /// <summary>Atomic operations on 64-bit values.</summary>
    LongAtomics = 1 << 4,

    /// <summary>Atomic addition of <see cref="float"/>. Emulated when absent.</summary>
    FloatAtomicAdd = 1 << 5,

    /// <summary>Subgroup reductions, scans, votes and shuffles. Emulated when absent.</summary>
    Subgroups = 1 << 6,
}
