using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.CLike;

/// <summary>What surrounds a kernel's statements: how buffers and arguments reach it. It is written last, once the views in use are known.</summary>
internal abstract class KernelFrame(PrintContext context)
{
    public abstract string EntryPoint { get; }

    protected PrintContext Context { get; } = context;

    /// <summary>The buffer as something to index, whose elements are <paramref name="width"/> numbers each.</summary>
    public abstract string View(BufferMemory buffer, StorageType type, int width, bool forAtomic);

    /// <summary>The array as something to index for an access of that width, and the numbers in each of its elements, which may be more.</summary>
    public abstract (string Array, int Width) View(SharedMemory array, int width);

    public virtual bool AllowsVectors(BufferMemory buffer) => true;

    public abstract void WriteDeclarations(SourceWriter output);

    /// <summary>Writes the entry point's signature, opens its block, and declares what its statements need.</summary>
    public abstract void OpenEntryPoint(SourceWriter output);
}
