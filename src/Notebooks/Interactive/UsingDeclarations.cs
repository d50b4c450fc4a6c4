using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace KernelDsl.Notebooks;

/// <summary>
/// A project says <c>using var buffer = ...</c>, which is a syntax error at the top of a script. For KernelDsl's types the <c>using</c> is
/// dropped: a cell's variable lives on for later cells. A stream that was never closed could lose data, so other types keep their error.
/// </summary>
internal static class UsingDeclarations
{
    /// <summary>The cell with spaces for those keywords, so that nothing in it moves.</summary>
    public static string Drop(string code, Func<string, Compilation> compile)
    {
        if (!code.Contains("using", StringComparison.Ordinal))
            return code;
        var declarations = SyntaxFactory.ParseCompilationUnit(code).Members.OfType<GlobalStatementSyntax>().Select(member => member.Statement)
            .OfType<LocalDeclarationStatementSyntax>().Where(local => local.UsingKeyword != default && local.AwaitKeyword == default).ToList();
        if (declarations.Count == 0)
            return code;

        var cell = compile(Blank(code, declarations));
        var fields = cell.ScriptClass!.GetMembers().OfType<IFieldSymbol>().ToLookup(field => field.Name);

        // A type that is in error has a diagnostic of its own, which the one about `using` would hide.
        return Blank(code, declarations.Where(local => fields[local.Declaration.Variables[0].Identifier.ValueText].Any(field =>
            field.Type.TypeKind == TypeKind.Error || field.Type.ContainingAssembly?.Name.StartsWith("KernelDsl.", StringComparison.Ordinal) == true)));
    }

    private static string Blank(string code, IEnumerable<LocalDeclarationStatementSyntax> declarations) => SourceText.From(code)
        .WithChanges(declarations.Select(local => new TextChange(local.UsingKeyword.Span, new string(' ', local.UsingKeyword.Span.Length)))).ToString();
}
