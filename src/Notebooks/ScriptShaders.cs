using System.Collections.Immutable;
using System.Runtime.CompilerServices;
using KernelDsl.Embedding;
using KernelDsl.Notebooks;
using Microsoft.CodeAnalysis;

namespace KernelDsl;

/// <summary>Does for a Roslyn script what the source generator does for a project.</summary>
public static class ScriptShaders
{
    private static readonly ConditionalWeakTable<Compilation, LoweredCell> Added = [];

    /// <summary>
    /// Translates the shaders of a submission. Call it before the submission runs, with the <c>GetCompilation()</c> of the very script that
    /// will run. Earlier submissions that were not added are added too, and adding one again does nothing.
    /// </summary>
    /// <returns>The submission's KDSL errors. If it is run all the same, a shader that has one throws when it is used.</returns>
    /// <exception cref="ArgumentException">It is not a C# script's submission, or another has the same assembly name.</exception>
    public static ImmutableArray<Diagnostic> Add(Compilation submission)
    {
        ArgumentNullException.ThrowIfNull(submission);
        if (submission is not { Language: LanguageNames.CSharp, ScriptCompilationInfo: not null, AssemblyName: not null })
            throw new ArgumentException("This is not a C# script's submission. Other code gets its shaders from the source generator.", nameof(submission));

        lock (Added)
        {
            for (var cell = submission; cell is not null && !Added.TryGetValue(cell, out _); cell = cell.ScriptCompilationInfo!.PreviousScriptCompilation)
            {
                var lowered = new LoweredCell(cell);
                if (!AssemblyModules.AddSubmission(cell.AssemblyName!, new Lazy<ScriptModules>(lowered.Modules)))
                    throw new ArgumentException($"Another submission is already named '{cell.AssemblyName}'. Give each a name of its own.", nameof(submission));
                Added.Add(cell, lowered);
            }

            return Added.GetValue(submission, cell => new LoweredCell(cell)).Errors;
        }
    }
}
