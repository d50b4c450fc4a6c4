using System.Runtime.CompilerServices;
using KernelDsl.Codegen.Portable;
using KernelDsl.Embedding;
using KernelDsl.Runtime;

namespace KernelDsl;

/// <summary>Makes shaders from lambdas and methods. An instance is a shader with no parameters.</summary>
public sealed class Shader : ShaderProgram
{
    private Shader(Action body, ShaderSite site, ShaderOptions? options)
        : base(body, site, options, [])
    {
    }

    /// <summary>A shader that runs the lambda or method once for each invocation. The compiler supplies the last three arguments.</summary>
    public static Shader Create(
        [ShaderBody] Action body, ShaderOptions? options = null,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(body))] string? text = null) =>
        new(body, new ShaderSite(file, line, text), options);

    /// <inheritdoc cref="Create(Action, ShaderOptions, string, int, string)"/>
    public static Shader<T1> Create<T1>(
        [ShaderBody] Action<T1> body, ShaderOptions? options = null,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(body))] string? text = null) =>
        new(body, new ShaderSite(file, line, text), options);

    /// <inheritdoc cref="Create(Action, ShaderOptions, string, int, string)"/>
    public static Shader<T1, T2> Create<T1, T2>(
        [ShaderBody] Action<T1, T2> body, ShaderOptions? options = null,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(body))] string? text = null) =>
        new(body, new ShaderSite(file, line, text), options);

    /// <inheritdoc cref="Create(Action, ShaderOptions, string, int, string)"/>
    public static Shader<T1, T2, T3> Create<T1, T2, T3>(
        [ShaderBody] Action<T1, T2, T3> body, ShaderOptions? options = null,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(body))] string? text = null) =>
        new(body, new ShaderSite(file, line, text), options);

    /// <inheritdoc cref="Create(Action, ShaderOptions, string, int, string)"/>
    public static Shader<T1, T2, T3, T4> Create<T1, T2, T3, T4>(
        [ShaderBody] Action<T1, T2, T3, T4> body, ShaderOptions? options = null,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(body))] string? text = null) =>
        new(body, new ShaderSite(file, line, text), options);

    /// <inheritdoc cref="Create(Action, ShaderOptions, string, int, string)"/>
    public static Shader<T1, T2, T3, T4, T5> Create<T1, T2, T3, T4, T5>(
        [ShaderBody] Action<T1, T2, T3, T4, T5> body, ShaderOptions? options = null,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(body))] string? text = null) =>
        new(body, new ShaderSite(file, line, text), options);

    /// <inheritdoc cref="Create(Action, ShaderOptions, string, int, string)"/>
    public static Shader<T1, T2, T3, T4, T5, T6> Create<T1, T2, T3, T4, T5, T6>(
        [ShaderBody] Action<T1, T2, T3, T4, T5, T6> body, ShaderOptions? options = null,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(body))] string? text = null) =>
        new(body, new ShaderSite(file, line, text), options);

    /// <inheritdoc cref="Create(Action, ShaderOptions, string, int, string)"/>
    public static Shader<T1, T2, T3, T4, T5, T6, T7> Create<T1, T2, T3, T4, T5, T6, T7>(
        [ShaderBody] Action<T1, T2, T3, T4, T5, T6, T7> body, ShaderOptions? options = null,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(body))] string? text = null) =>
        new(body, new ShaderSite(file, line, text), options);

    /// <inheritdoc cref="Create(Action, ShaderOptions, string, int, string)"/>
    public static Shader<T1, T2, T3, T4, T5, T6, T7, T8> Create<T1, T2, T3, T4, T5, T6, T7, T8>(
        [ShaderBody] Action<T1, T2, T3, T4, T5, T6, T7, T8> body, ShaderOptions? options = null,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(body))] string? text = null) =>
        new(body, new ShaderSite(file, line, text), options);

    /// <summary>A shader that runs a named method once for each invocation. The compiler supplies the last three arguments.</summary>
    public static MethodShader<TDelegate> Create<TDelegate>(
        [ShaderBody] TDelegate body, ShaderOptions? options = null,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(body))] string? text = null)
        where TDelegate : Delegate => new(body, new ShaderSite(file, line, text), options);

    /// <summary>A delegate that shaders may capture and call, and that the host may call too. The compiler supplies the last three arguments.</summary>
    public static TDelegate Function<TDelegate>(
        [ShaderBody] TDelegate body,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(body))] string? text = null)
        where TDelegate : Delegate => (TDelegate)Closure.Of(body, new ShaderSite(file, line, text)).Body;

    /// <inheritdoc cref="Function{TDelegate}(TDelegate, string, int, string)"/>
    public static Func<T, TResult> Function<T, TResult>(
        [ShaderBody] Func<T, TResult> body,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(body))] string? text = null) =>
        (Func<T, TResult>)Closure.Of(body, new ShaderSite(file, line, text)).Body;

    /// <inheritdoc cref="Function{TDelegate}(TDelegate, string, int, string)"/>
    public static Func<T1, T2, TResult> Function<T1, T2, TResult>(
        [ShaderBody] Func<T1, T2, TResult> body,
        [CallerFilePath] string file = "", [CallerLineNumber] int line = 0, [CallerArgumentExpression(nameof(body))] string? text = null) =>
        (Func<T1, T2, TResult>)Closure.Of(body, new ShaderSite(file, line, text)).Body;

    /// <summary>In a shader, bakes a host value into the code, so that loops unroll and dead branches go. Each value compiles a variant.</summary>
    [ShaderIntrinsic(Intrinsics.Constant)]
    public static T Constant<T>(T value)
        where T : unmanaged => value;

    /// <summary>In a shader, prints a line from a literal or an interpolated string. It reaches <see cref="Device.Output"/> by the next wait or read.</summary>
    [ShaderIntrinsic(Intrinsics.Print)]
    public static void Print(string text) => DebugInvocation.Print(text);

    /// <summary>Runs one invocation for each element of the first buffer that the shader captures.</summary>
    public void Run() => Start(null);

    /// <summary>Runs the given invocations. Once warm, this allocates no managed memory.</summary>
    public void Run(Launch launch) => Start(launch);

    internal override Action Bind(Delegate body, object[] all) => (Action)body;

    private void Start(Launch? launch)
    {
        using var frame = Begin();
        ShaderLauncher.Run(this, frame, launch);
    }
}
