namespace KernelDsl.Benchmarks;

/// <summary>Skips a row. The message says what to install.</summary>
internal sealed class PeerUnavailableException(string message) : Exception(message);
