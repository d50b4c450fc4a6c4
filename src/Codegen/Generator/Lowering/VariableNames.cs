namespace KernelDsl.Codegen.Generator;

/// <summary>Names things that have no name of their own, so that generated source and fault messages read like the C#.</summary>
internal static class VariableNames
{
    /// <summary>The variable or property that an expression gives a value to, directly or as an argument of <c>Shader.Create</c> or the like.</summary>
    public static string? Of(SyntaxNode expression) => expression.Parent switch
    {
        EqualsValueClauseSyntax { Parent: VariableDeclaratorSyntax variable } => variable.Identifier.ValueText,
        EqualsValueClauseSyntax or ArrowExpressionClauseSyntax => (expression.Parent.Parent as PropertyDeclarationSyntax)?.Identifier.ValueText,
        ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax call } when expression is AnonymousFunctionExpressionSyntax => Of(call),
        _ => null,
    };
}
