using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Emit.CLike;
using KernelDsl.Codegen.Ir;
using Silk.NET.OpenCL;

namespace KernelDsl.Backends.OpenCL;

/// <summary>A built kernel, whose parameters are those of <see cref="ParameterLayout"/>.</summary>
internal sealed unsafe class OpenCLKernel(ValidatedKernel source, nint handle, OpenCLObjects owner) : CompiledKernel(source)
{
    private readonly int[] bindings = [.. source.Kernel.Buffers.Select(buffer => buffer.Binding).Where(i => source.BufferUses[i].Types.Count > 0)];
    private readonly int[] images = [.. source.Images.Select(use => use.Image.Binding)];
    private readonly Argument[] arguments = [.. source.Arguments];

    public nint Handle { get; } = handle;

    public bool UsesArgumentBuffer { get; } = ParameterLayout.UsesArgumentBuffer(source, ParameterLayout.OpenCLBytes);

    /// <summary>A view is its whole allocation and an offset, since sub-buffers must be aligned and must not overlap when written.</summary>
    public void SetParameters(CL cl, ReadOnlySpan<MemoryRange> buffers, ReadOnlySpan<byte> block, nint argumentBuffer)
    {
        uint index = 0;
        foreach (int binding in bindings)
        {
            var (memory, offset) = (((OpenCLMemory)buffers[binding].Memory).Handle, buffers[binding].Offset);
            Set(cl, index++, sizeof(nint), &memory);
            Set(cl, index++, sizeof(long), &offset);
        }

        foreach (int binding in images)
        {
            nint image = ((OpenCLMemory)buffers[binding].Memory).Handle;
            Set(cl, index++, sizeof(nint), &image);
        }

        if (UsesArgumentBuffer)
        {
            Set(cl, index, sizeof(nint), &argumentBuffer);
            return;
        }

        foreach (var argument in arguments)
        {
            fixed (byte* value = block.Slice(argument.Offset, argument.Type.Size()))
                Set(cl, index++, argument.Type.Size(), value);
        }
    }

    public override void Dispose() => owner.Release(this);

    private void Set(CL cl, uint index, int size, void* value) =>
        OpenCLErrors.Check(cl.SetKernelArg(Handle, index, (nuint)size, value), "clSetKernelArg");
}
