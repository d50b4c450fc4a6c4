namespace KernelDsl;

/// <summary>A driver failed.</summary>
public class DeviceException : KernelDslException
{
    internal DeviceException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}

/// <summary>The back end or device that was asked for is not there. The message says why, and what to install.</summary>
public sealed class DeviceUnavailableException : DeviceException
{
    internal DeviceUnavailableException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}

/// <summary>The device has no room for an allocation. It stays usable, and its buffers keep their contents.</summary>
public sealed class DeviceOutOfMemoryException : DeviceException
{
    internal DeviceOutOfMemoryException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}

/// <summary>The driver reset or lost the device, and its buffers with it. Dispose it and open another.</summary>
public sealed class DeviceLostException : DeviceException
{
    internal DeviceLostException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}
