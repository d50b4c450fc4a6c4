using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Analysis;

[Flags]
internal enum Access { None = 0, Read = 1, Write = 2, Atomic = 4 }

/// <summary>How a kernel uses one buffer. An atomic update sets all three flags.</summary>
/// <param name="Access">None for a buffer that the code never touches; emitters need not declare it, nor drivers bind it.</param>
/// <param name="Types">The types that it is seen through, in order of first use. An image of the device's own has none.</param>
internal sealed record BufferUse(Access Access, IReadOnlyList<StorageType> Types)
{
    public bool IsWritten => (Access & Access.Write) != 0;
}

/// <summary>A kernel that keeps the IR's contract, with the facts that emitters and drivers need. Only <see cref="Validator"/> makes one.</summary>
internal sealed class ValidatedKernel
{
    private Uniformity? uniformity;

    public required Kernel Kernel { get; init; }

    public required TargetProfile Target { get; init; }

    /// <summary>By binding.</summary>
    public required IReadOnlyList<BufferUse> BufferUses { get; init; }

    /// <summary>The arguments that the code reads, by offset. They do not overlap.</summary>
    public required IReadOnlyList<Argument> Arguments { get; init; }

    /// <summary>The shared, private and table memory in use, in order of first use.</summary>
    public required IReadOnlyList<ArrayMemory> Arrays { get; init; }

    /// <summary>The bindings that are the device's own images, in order of first use.</summary>
    public IReadOnlyList<ImageUse> Images { get; init; } = [];

    /// <summary>The functions in use, each after those that it calls.</summary>
    public required IReadOnlyList<Function> Functions { get; init; }

    /// <summary>The variables that are assigned after their declaration.</summary>
    public required IReadOnlySet<Variable> Mutable { get; init; }

    public required IReadOnlySet<Builtin> Builtins { get; init; }

    public required DeviceFeatures Features { get; init; }

    public required bool HasBarrier { get; init; }

    public long SharedBytes => Arrays.OfType<SharedMemory>().Sum(array => array.ByteCount);

    public Uniformity Uniformity => uniformity ??= new Uniformity(Kernel.Body);
}
