using System.Runtime.InteropServices;
using KernelDsl.Backends;
using KernelDsl.Backends.OpenCL;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Passes;
using KernelDsl.Tests.Translation;
using Silk.NET.OpenCL;

namespace KernelDsl.Tests.OpenCL;

public sealed unsafe class OpenCLDriverTests
{
    [Fact]
    public void A_failed_build_carries_the_log_and_the_source()
    {
        using var driver = (OpenCLDriver)Route.Open(new OpenCLProvider());
        const string Source = "__kernel void broken(void) { undeclared = 1; }";

        string message = Assert.Throws<DeviceException>(() => driver.Compile(Empty(driver), Source, "broken")).Message;

        Assert.Contains(Source, message);
        Assert.Contains("undeclared", message.Replace(Source, "", StringComparison.Ordinal));
    }

    [Fact]
    public void A_buffer_that_the_driver_refuses_is_out_of_memory()
    {
        using var driver = OpenWith("clCreateBuffer", (nint)(delegate* unmanaged<nint, ulong, nuint, void*, int*, nint>)&RefuseBuffer);

        Assert.Throws<DeviceOutOfMemoryException>(() => driver.Allocate(16));
        Assert.Throws<DeviceOutOfMemoryException>(() => driver.Allocate(driver.Info.Limits.MaxBufferSize + 1));
    }

    [Fact]
    public void Work_that_failed_loses_the_device()
    {
        using var driver = OpenWith("clGetEventInfo", (nint)(delegate* unmanaged<nint, uint, nuint, int*, nuint*, int>)&ReportFailure);
        driver.Clear(driver.Allocate(16).Whole);

        Assert.Throws<DeviceLostException>(driver.Wait);
    }

    [Fact]
    public void Readback_memory_is_never_stale()
    {
        using var driver = Route.Open(new OpenCLProvider());
        var range = driver.Allocate(16, MemoryUse.Readback).Whole.Slice(4, 1);
        byte[] found = [0];

        // The queue also flushes itself, after a few hundred commands.
        foreach (int writes in new[] { 1, 2, 255, 256, 257 })
        {
            foreach (bool waits in new[] { true, false })
            {
                byte value = (byte)(found[0] + 1);
                for (int i = 0; i < writes; i++)
                    driver.Write(range, [value]);
                if (waits)
                    driver.Wait();
                driver.Read(range, found);
                Assert.Equal(value, found[0]);
            }
        }
    }

    private static ValidatedKernel Empty(Driver driver) => Pipeline.Run(new KernelBuilder("empty", new Int3(1)).Build(), driver.Target);

    private static Driver OpenWith(string function, nint replacement) =>
        Route.Open(new OpenCLProvider(name => name == function ? replacement : OpenCLLibrary.Load()(name)));

    [UnmanagedCallersOnly]
    private static nint RefuseBuffer(nint context, ulong flags, nuint size, void* content, int* status)
    {
        *status = (int)ErrorCodes.OutOfResources;
        return 0;
    }

    [UnmanagedCallersOnly]
    private static int ReportFailure(nint marker, uint query, nuint size, int* value, nuint* needed)
    {
        *value = (int)ErrorCodes.OutOfResources;
        return 0;
    }
}
