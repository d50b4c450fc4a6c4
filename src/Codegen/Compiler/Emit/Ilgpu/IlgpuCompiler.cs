using System.Runtime.CompilerServices;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;

namespace KernelDsl.Codegen.Emit.Ilgpu;

/// <summary>
/// Compiles in a context of its own each time. So the settings of an adopted accelerator cannot change what a kernel means,
/// threads do not wait for each other, and ILGPU's caches, which have no bound, keep nothing.
/// </summary>
internal static class IlgpuCompiler
{
    public static PTXCompiledKernel ToPtx(KernelMethod kernel, int architecture)
    {
        // The oldest instruction set that will do, so that old drivers can load it.
        int target = Math.Min(architecture, 80);
        var instructions = target == 80 ? CudaInstructionSet.ISA_70 : CudaInstructionSet.ISA_63;
        var gpu = new CudaArchitecture(target / 10, target % 10);
        var compiled = (PTXCompiledKernel)Compile(kernel, context => new PTXBackend(context, gpu, instructions, null!));
        TextOf(compiled) = PtxModule.Finish(compiled.PTXAssembly, kernel);
        return compiled;
    }

    public static CompiledKernel ToHostCode(KernelMethod kernel) => Compile(kernel, context => context.GetImplicitCPUAccelerator().GetBackend());

    // ILGPU loads only its own compiled kernels, and has no public way to give one other text.
    [UnsafeAccessor(UnsafeAccessorKind.Field, Name = "<PTXAssembly>k__BackingField")]
    private static extern ref string TextOf(PTXCompiledKernel kernel);

    private static CompiledKernel Compile(KernelMethod kernel, Func<Context, Backend> backendOf)
    {
        // NVIDIA's assembler does the optimising. ILGPU's passes would only reorder what it cannot see into.
        using var context = Context.Create(builder =>
        {
            builder.Optimize(OptimizationLevel.O0).DebugSymbols(DebugSymbolsMode.Disabled);
            PtxTemplates.Register(builder, kernel.Source.Kernel.FastMath);
        });
        using var backend = backendOf(context);
        try
        {
            // Told the size, the assembler uses no more registers than a whole workgroup can have.
            var size = new KernelSpecialization((int)kernel.Source.Kernel.WorkgroupSize.Product, null);
            return backend.Compile(EntryPointDescription.FromExplicitlyGroupedKernel(kernel.Method), size);
        }
        catch (ILGPU.InternalCompilerException failure)
        {
            throw new InternalCompilerException($"ILGPU could not compile '{kernel.Source.Kernel.Name}': {failure.GetBaseException().Message}", failure);
        }
    }
}
