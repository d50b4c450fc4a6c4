using Silk.NET.OpenCL;

namespace KernelDsl.Backends.OpenCL;

internal static class OpenCLErrors
{
    public static void Check(int status, string call)
    {
        if (status != 0)
            throw For(status, call);
    }

    public static DeviceException For(int status, string call)
    {
        string what = $"OpenCL's {call} failed with {Describe(status)}.";
        return (ErrorCodes)status switch
        {
            ErrorCodes.MemObjectAllocationFailure or ErrorCodes.OutOfHostMemory or ErrorCodes.InvalidBufferSize =>
                new DeviceOutOfMemoryException($"{what} Dispose buffers that are no longer needed, or use smaller ones."),

            // Our queue is valid, so a driver that says otherwise has been reset.
            ErrorCodes.InvalidCommandQueue or ErrorCodes.DeviceNotAvailable or ErrorCodes.ExecStatusErrorForEventsInWaitList => Lost(status, call),
            _ => new DeviceException(what),
        };
    }

    /// <summary>For work that was accepted and then failed, after which the specification promises nothing of the context.</summary>
    public static DeviceLostException Lost(int status, string call) =>
        new($"The OpenCL device failed while it ran earlier work: {call} gave {Describe(status)}. Dispose the device and open another.");

    public static string Describe(int status) => FormattableString.Invariant($"{(ErrorCodes)status} ({status})");
}
