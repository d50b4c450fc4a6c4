using KernelDsl.Backends;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Runtime;

/// <summary>The device memory behind a buffer and its views.</summary>
internal sealed class Allocation : SharedResource
{
    // From this size on, the collector is told of the memory, so that dropped buffers do not pile up.
    private const long PressureThreshold = 256 * 1024;

    private readonly long pressure;

    /// <summary>Given an image's type and size, it is the device's own image if the device has one.</summary>
    public Allocation(Device device, long bytes, (ImageType Type, Int3 Size)? image = null)
        : base(device.Queue)
    {
        Device = device;
        Memory = Allocate(device, Math.Max(WholeWords(bytes), 4), image);
        if (bytes >= PressureThreshold && Queue.Driver is not DummyDriver)
            GC.AddMemoryPressure(pressure = Math.Min(bytes, nint.MaxValue));
    }

    /// <summary>Over memory that another library owns, and that may end inside a word.</summary>
    public Allocation(Device device, DeviceMemory borrowed)
        : base(device.Queue) => (Device, Memory) = (device, borrowed);

    ~Allocation() => Abandon();

    public Device Device { get; }

    /// <summary>A whole number of words.</summary>
    public DeviceMemory Memory { get; }

    /// <summary>Whether a graph may go on using it after it is disposed. That is an error for users' buffers.</summary>
    public bool IsKeptByGraphs { get; set; }

    public static long WholeWords(long bytes) => (bytes + 3) & ~3L;

    public static ObjectDisposedException Disposed(string name) =>
        new(name, $"The buffer '{name}' was disposed, or is a view of one that was.");

    public override void Free()
    {
        // The memory is null if the constructor threw.
        DeviceQueue.FreeQuietly(Memory);
        if (pressure > 0)
            GC.RemoveMemoryPressure(pressure);
    }

    private static DeviceMemory Allocate(Device device, long bytes, (ImageType Type, Int3 Size)? image)
    {
        var driver = device.Queue.Driver;
        DeviceMemory Take() => (image is var (type, size) ? driver.AllocateImage(type, size) : null) ?? driver.Allocate(bytes);
        try
        {
            using (device.Queue.Enter())
                return Take();
        }
        catch (DeviceOutOfMemoryException)
        {
            // Idle scratch, dropped buffers and buffers that pending work holds may be all that is in the way.
            device.Scratch.Trim();
            GC.Collect();
            GC.WaitForPendingFinalizers();
            using (device.Queue.Enter())
            {
                driver.Wait();
                return Take();
            }
        }
    }
}
