namespace KernelDsl.Embedding;

/// <summary>What the front end made of one submission of a script, in place of the modules that the generator would have embedded.</summary>
/// <param name="Modules">The keys and stored modules.</param>
/// <param name="Errors">The diagnostics of the shaders that have no module.</param>
internal sealed record ScriptModules(IReadOnlyList<(string Key, string Text)> Modules, IReadOnlyList<string> Errors);
