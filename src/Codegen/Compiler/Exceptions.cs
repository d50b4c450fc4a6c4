namespace KernelDsl;

/// <summary>The base of every exception that KernelDsl defines.</summary>
public abstract class KernelDslException : Exception
{
    private protected KernelDslException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}

/// <summary>A shader cannot be compiled as written, or needs more than the device has. The message gives the remedy.</summary>
public sealed class ShaderCompilationException : KernelDslException
{
    internal ShaderCompilationException(string message, Exception? innerException = null)
        : base(message, innerException)
    {
    }
}

/// <summary>KernelDsl broke one of its own rules. This is a bug to report, not a mistake in the calling program.</summary>
public sealed class InternalCompilerException : KernelDslException
{
    internal InternalCompilerException(string message, Exception? innerException = null)
        : base($"This is a bug in KernelDsl; please report it with the shader that caused it. {message}", innerException)
    {
    }
}
