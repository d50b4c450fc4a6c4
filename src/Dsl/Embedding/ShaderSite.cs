namespace KernelDsl.Embedding;

/// <summary>The caller information that links a delegate to its IR: CallerFilePath, CallerLineNumber and CallerArgumentExpression.</summary>
internal readonly record struct ShaderSite(string File, int Line, string? Text);
