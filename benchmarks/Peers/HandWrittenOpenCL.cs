using KernelDsl.Backends.OpenCL;
using Silk.NET.OpenCL;

namespace KernelDsl.Benchmarks;

/// <summary>Runs OpenCL C by plain OpenCL calls, on the device that <c>Device.Open(Backend.OpenCL)</c> gives. Disposing it frees all that it made.</summary>
internal sealed unsafe class HandWrittenOpenCL : IDisposable
{
    private readonly CL cl;
    private readonly nint context, queue;
    private readonly OpenCLCompiler compiler;
    private readonly List<nint> buffers = [], kernels = [];

    public HandWrittenOpenCL()
    {
        var info = Runtime.DeviceDiscovery.System.Best(Backend.OpenCL);
        var device = new OpenCLProvider().Find(info);
        cl = OpenCLLibrary.Bind(OpenCLLibrary.Load());
        nint handle = device.Handle;
        int status;
        context = cl.CreateContext(null, 1, &handle, null, null, &status);
        OpenCLErrors.Check(status, "clCreateContext");
        queue = cl.CreateCommandQueue(context, handle, CommandQueueProperties.None, &status);
        OpenCLErrors.Check(status, "clCreateCommandQueue");
        compiler = new OpenCLCompiler(cl, context, device, info);
    }

    public Memory Upload<T>(T[] values)
        where T : unmanaged
    {
        int status;
        fixed (T* start = values)
            buffers.Add(cl.CreateBuffer(context, MemFlags.ReadWrite | MemFlags.CopyHostPtr, (nuint)values.Length * (nuint)sizeof(T), start, &status));
        OpenCLErrors.Check(status, "clCreateBuffer");
        return new Memory(buffers[^1]);
    }

    /// <summary>Builds a kernel and sets its arguments, each a <see cref="Memory"/>, an int, a long, a float or a double.</summary>
    public Kernel Build(string source, string name, params object[] arguments)
    {
        nint kernel = compiler.Build(source, name, options: "-w");
        kernels.Add(kernel);
        for (uint i = 0; i < arguments.Length; i++)
        {
            OpenCLErrors.Check(arguments[i] switch
            {
                Memory memory => Set(memory.Handle),
                int value => Set(value),
                long value => Set(value),
                float value => Set(value),
                double value => Set(value),
                var other => throw new ArgumentException($"A kernel cannot take a {other.GetType()}.", nameof(arguments)),
            }, "clSetKernelArg");

            int Set<T>(T value)
                where T : unmanaged => cl.SetKernelArg(kernel, i, (nuint)sizeof(T), &value);
        }

        return new Kernel(kernel);
    }

    /// <summary>Starts a kernel with so many invocations along x, y and z. With no workgroup size, the driver chooses one.</summary>
    public void Launch(Kernel kernel, ReadOnlySpan<nuint> invocations, ReadOnlySpan<nuint> workgroupSize = default)
    {
        fixed (nuint* global = invocations, local = workgroupSize)
            OpenCLErrors.Check(cl.EnqueueNdrangeKernel(queue, kernel.Handle, (uint)invocations.Length, null, global, local, 0, null, null),
                "clEnqueueNDRangeKernel");
    }

    public void Finish() => OpenCLErrors.Check(cl.Finish(queue), "clFinish");

    public T[] Read<T>(Memory memory, int length)
        where T : unmanaged
    {
        var values = new T[length];
        fixed (T* start = values)
            OpenCLErrors.Check(cl.EnqueueReadBuffer(queue, memory.Handle, true, 0, (nuint)length * (nuint)sizeof(T), start, 0, null, null),
                "clEnqueueReadBuffer");
        return values;
    }

    public void Dispose()
    {
        cl.Finish(queue);
        kernels.ForEach(kernel => cl.ReleaseKernel(kernel));
        buffers.ForEach(buffer => cl.ReleaseMemObject(buffer));
        cl.ReleaseCommandQueue(queue);
        cl.ReleaseContext(context);
    }

    internal readonly record struct Memory(nint Handle);

    internal readonly record struct Kernel(nint Handle);
}
