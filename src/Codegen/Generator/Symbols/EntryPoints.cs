using System.Runtime.CompilerServices;

namespace KernelDsl.Codegen.Generator;

/// <summary>Recognises calls of the methods that have a <c>[ShaderBody]</c> parameter, binding as little as it can.</summary>
internal sealed class EntryPoints(Compilation compilation)
{
    // A referenced assembly's symbol outlives the edits to a project, so it is searched once.
    private static readonly ConditionalWeakTable<IAssemblySymbol, string[]> NamesByAssembly = new();

    private readonly HashSet<string> names =
    [
        .. compilation.SourceModule.ReferencedAssemblySymbols.Append(compilation.Assembly)
            .Where(assembly => assembly.IsKernelDsl()).SelectMany(assembly => NamesByAssembly.GetValue(assembly, NamesIn)),
    ];

    /// <summary>Whether the node is a call with an argument that could be a function.</summary>
    public static bool HasShape(SyntaxNode node) =>
        node is InvocationExpressionSyntax call && call.ArgumentList.Arguments.Any(argument => argument.Expression
            is AnonymousFunctionExpressionSyntax or SimpleNameSyntax or MemberAccessExpressionSyntax or CastExpressionSyntax
            or ParenthesizedExpressionSyntax or BaseObjectCreationExpressionSyntax or ConditionalExpressionSyntax or SwitchExpressionSyntax
            or PostfixUnaryExpressionSyntax { OperatorToken.Text: "!" });

    public bool HasName(InvocationExpressionSyntax call) =>
        (call.Expression as SimpleNameSyntax ?? (call.Expression as MemberAccessExpressionSyntax)?.Name
            ?? (call.Expression as MemberBindingExpressionSyntax)?.Name)
        is { } name && names.Contains(name.Identifier.ValueText);

    /// <summary>The key that the entry point will look for, from the very constants that C# passes to it. Null if they are not constants.</summary>
    public static string? KeyOf(IInvocationOperation call, IParameterSymbol body)
    {
        return Given(parameter => parameter.Has(SymbolFacts.CompilerServices + "CallerFilePathAttribute")) is string file
            && Given(parameter => parameter.Has(SymbolFacts.CompilerServices + "CallerLineNumberAttribute")) is int line
            ? StoredKeys.Shader(file, line,
                Given(parameter => body.Name.Equals(parameter.Mark(SymbolFacts.CompilerServices + "CallerArgumentExpressionAttribute"))) as string)
            : null;

        object? Given(Func<IParameterSymbol?, bool> matches) =>
            call.Arguments.FirstOrDefault(argument => matches(argument.Parameter))?.Value.ConstantValue.Value;
    }

    private static string[] NamesIn(IAssemblySymbol assembly) => assembly.Name is "KernelDsl.Portable" or "KernelDsl.Compiler" or "KernelDsl.Backends" ? [] :
    [
        .. from type in assembly.GlobalNamespace.AllTypes()
           from method in type.GetMembers().OfType<IMethodSymbol>()
           where method.Parameters.Length > 2 && method.Parameters.Any(parameter => parameter.Has(SymbolFacts.ShaderBody))
           select method.Name,
    ];
}
