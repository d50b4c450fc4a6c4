namespace KernelDsl.Cli;

/// <summary>The tool was given something that it cannot use. The message is all that the user sees.</summary>
internal sealed class InputException(string message) : Exception(message);
