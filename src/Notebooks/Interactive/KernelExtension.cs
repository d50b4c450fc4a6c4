using System.Runtime.CompilerServices;
using Microsoft.DotNet.Interactive;
using Microsoft.DotNet.Interactive.CSharp;
using Microsoft.DotNet.Interactive.Formatting;

namespace KernelDsl.Notebooks;

/// <summary>Attaches to .NET Interactive. Nothing outside this folder needs that host's assemblies.</summary>
internal static class KernelExtension
{
    private static readonly ConditionalWeakTable<CSharpKernel, CellWatcher> Watchers = [];

    public static void Install()
    {
        if (KernelInvocationContext.Current?.HandlingKernel is not CSharpKernel kernel)
            throw new InvalidOperationException("Call this from a C# cell of a .NET Interactive notebook. Other hosts use ScriptShaders.Add.");
        Watchers.GetValue(kernel, static kernel => new CellWatcher(kernel));

        foreach (var type in Views.Types)
        {
            Formatter.Register(type, (value, writer) => writer.Write(Views.HtmlOf(value)!.Markup), HtmlFormatter.MimeType);
            Formatter.Register(type, (value, writer) => writer.Write(Views.TextOf(value)), PlainTextFormatter.MimeType);
        }
    }
}
