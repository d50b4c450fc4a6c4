using KernelDsl.Codegen.Analysis;

namespace KernelDsl.Backends;

internal abstract class CompiledKernel(ValidatedKernel source) : IDisposable
{
    public ValidatedKernel Source { get; } = source;

    public abstract void Dispose();
}
