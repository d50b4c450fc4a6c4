using System.Reflection;
using KernelDsl.Codegen.Generator;
using KernelDsl.Embedding;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace KernelDsl.Notebooks;

/// <summary>
/// Tells from its text alone whether a cell is worth compiling a second time to find its shaders' errors before it runs.
/// A shader that this misses, such as one made through an alias, is still translated when it is first used.
/// </summary>
internal static class ShaderSyntax
{
    private static readonly CSharpParseOptions Options = new(LanguageVersion.Latest, kind: SourceCodeKind.Script);

    private static readonly ILookup<string, MethodInfo> EntryPoints = (
        from assembly in new[] { typeof(Shader).Assembly, typeof(Reduce).Assembly, typeof(Fft).Assembly }
        from type in assembly.ExportedTypes
        from method in type.GetMethods(BindingFlags.Public | BindingFlags.Static | BindingFlags.Instance | BindingFlags.DeclaredOnly)
        where method.GetParameters() is { Length: > 2 } parameters && parameters.Any(parameter => parameter.IsDefined(typeof(ShaderBodyAttribute)))
        select method).ToLookup(method => method.Name);

    public static bool MayBeIn(string code) => CSharpSyntaxTree.ParseText(code, Options).GetRoot().DescendantNodes().Any(node => node switch
    {
        InvocationExpressionSyntax call => FrontEnd.IsCandidate(call) && IsEntryPoint(call.Expression),
        AttributeSyntax mark => mark.Name.GetLastToken().ValueText is "ShaderFunction" or nameof(ShaderFunctionAttribute),
        _ => false,
    });

    private static bool IsEntryPoint(ExpressionSyntax callee)
    {
        if (callee is not MemberAccessExpressionSyntax access)
            return EntryPoints.Contains(callee.GetLastToken().ValueText);

        // Math.Max, LINQ's Sum and Parallel.For share their names with entry points.
        string receiver = access.Expression.GetLastToken().ValueText;
        return EntryPoints[access.Name.Identifier.ValueText].Any(method =>
            method.IsStatic ? receiver == method.DeclaringType!.Name : receiver != nameof(Parallel));
    }
}
