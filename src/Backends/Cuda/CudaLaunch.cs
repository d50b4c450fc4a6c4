using System.Reflection.Emit;
using ILGPU;
using ILGPU.Runtime;
using KernelDsl.Codegen.Emit.Ilgpu;
using KernelDsl.Codegen.Ir;
using IlgpuKernel = ILGPU.Runtime.Kernel;

namespace KernelDsl.Backends.Cuda;

/// <summary>A loaded kernel, with the device memory for its arguments if they are too many to be parameters.</summary>
internal sealed unsafe class CudaLaunch(KernelMethod method, IlgpuKernel kernel, CudaDriver owner) : CompiledKernel(method.Source)
{
    private readonly Launcher launcher = Unpacking(method, kernel);

    private delegate void Launcher(IlgpuKernel kernel, AcceleratorStream stream, KernelConfig config, long* addresses, byte* arguments);

    public CudaMemory? ArgumentBuffer { get; set; }

    public void Launch(AcceleratorStream stream, ReadOnlySpan<MemoryRange> buffers, ReadOnlySpan<byte> arguments, Int3 workgroups)
    {
        long* addresses = stackalloc long[method.AddressCount + 1];
        int count = 0;
        foreach (int binding in method.Bindings)
            addresses[count++] = CudaMemory.AddressOf(buffers[binding]);
        if (ArgumentBuffer is not null)
            addresses[count] = ArgumentBuffer.Address;
        fixed (byte* block = arguments)
            launcher(kernel, stream, Shape(stream.Accelerator, workgroups), addresses, block);
    }

    public override void Dispose()
    {
        ArgumentBuffer?.Dispose();
        owner.Release(kernel);
    }

    // ILGPU's launcher takes each parameter by its type. Reflection would box them all.
    private static Launcher Unpacking(KernelMethod method, IlgpuKernel kernel)
    {
        var thunk = new DynamicMethod(
            "Launch", null, [typeof(IlgpuKernel), typeof(AcceleratorStream), typeof(KernelConfig), typeof(long*), typeof(byte*)], true);
        var il = thunk.GetILGenerator();
        il.Emit(OpCodes.Ldarg_0);
        il.Emit(OpCodes.Ldarg_1);
        il.Emit(OpCodes.Ldarg_2);
        void Read(short block, int offset, Type type)
        {
            il.Emit(OpCodes.Ldarg, block);
            il.Emit(OpCodes.Ldc_I4, offset);
            il.Emit(OpCodes.Add);
            il.Emit(OpCodes.Unaligned, (byte)1);
            il.Emit(OpCodes.Ldobj, type);
        }

        for (int i = 0; i < method.AddressCount; i++)
            Read(3, i * sizeof(long), typeof(long));
        foreach (var argument in method.Arguments)
            Read(4, argument.Offset, ValueWriter.TypeOf(argument.Type));
        il.Emit(OpCodes.Call, kernel.Launcher!);
        il.Emit(OpCodes.Ret);
        return thunk.CreateDelegate<Launcher>();
    }

    // The CPU accelerator gives each of a group's invocations a thread, which is slow and is needed only if they cooperate.
    private KernelConfig Shape(Accelerator accelerator, Int3 workgroups)
    {
        var size = Source.Kernel.WorkgroupSize;
        var (x, y, z) = ((long)workgroups.X * size.X, (long)workgroups.Y * size.Y, (long)workgroups.Z * size.Z);
        if (accelerator.AcceleratorType == AcceleratorType.CPU)
        {
            if ((double)x * y * z > int.MaxValue)
                throw new DeviceException("ILGPU's CPU accelerator cannot run 2^31 invocations in one launch. Use Backend.Cpu.");
            if (!method.Cooperates && y <= accelerator.MaxGridSize.Y && z <= accelerator.MaxGridSize.Z)
                return new KernelConfig(new Index3D((int)x, (int)y, (int)z), new Index3D(1, 1, 1));
        }

        return new KernelConfig(new Index3D(workgroups.X, workgroups.Y, workgroups.Z), new Index3D(size.X, size.Y, size.Z));
    }
}
