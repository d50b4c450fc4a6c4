using KernelDsl.Embedding;

namespace KernelDsl;

/// <summary>
/// A shader made from a method's name. C# infers a method's delegate type but not its parameter types one by one, so
/// <c>Run</c> comes from <see cref="MethodShaderExtensions"/>.
/// </summary>
public sealed class MethodShader<TDelegate> : ShaderProgram
    where TDelegate : Delegate
{
    private readonly TDelegate body;
    private readonly ShaderSite site;
    private ShaderProgram? typed;

    internal MethodShader(TDelegate body, ShaderSite site, ShaderOptions? options)
        : base(RequireAction(body), site, options, typeof(TDelegate).GenericTypeArguments) => (this.body, this.site) = (body, site);

    /// <summary>The same shader as the class that can run it. Threads may each make one, and any will do.</summary>
    internal TShader As<TShader>(Func<TDelegate, ShaderSite, ShaderOptions, TShader> create)
        where TShader : ShaderProgram => (TShader)(typed ??= create(body, site, Options));

    internal override Action Bind(Delegate body, object[] all) => typed!.Bind(body, all);

    private static TDelegate RequireAction(TDelegate body) =>
        typeof(TDelegate) is { Namespace: "System", GenericTypeArguments.Length: <= 8 } type && type.Name.StartsWith("Action`", StringComparison.Ordinal)
            ? body
            : throw new ArgumentException(
                "A shader returns nothing, and has at most 8 parameters, none of them optional, ref, in or out. "
                + "Write a lambda that calls this method, or put its parameters in a struct.", nameof(body));
}
