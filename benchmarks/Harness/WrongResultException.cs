namespace KernelDsl.Benchmarks;

/// <summary>Fails a row, whose time means nothing.</summary>
internal sealed class WrongResultException(string message) : Exception(message);
