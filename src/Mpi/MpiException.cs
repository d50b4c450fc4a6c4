namespace KernelDsl;

/// <summary>MPI is missing or failed, or the ranks are out of step: they made different calls, or one failed or left.</summary>
public sealed class MpiException : KernelDslException
{
    internal MpiException(string message)
        : base(message)
    {
    }
}
