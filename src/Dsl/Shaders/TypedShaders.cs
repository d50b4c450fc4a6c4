using KernelDsl.Embedding;
using KernelDsl.Runtime;

namespace KernelDsl;

// One class for each count of parameters, as with Action, so that Run is typed and boxes nothing.

/// <summary>A shader with one parameter.</summary>
public sealed class Shader<T1> : ShaderProgram
{
    internal Shader(Action<T1> body, ShaderSite site, ShaderOptions? options)
        : base(body, site, options, [typeof(T1)])
    {
    }

    /// <summary>
    /// Runs one invocation for each element of the first buffer, on that buffer's device. Its last axis is x, the one before is y and the
    /// rest are z; a shader that tells fewer axes apart gets the remaining ones flattened into its last.
    /// </summary>
    public void Run(T1 arg1) => Start(null, arg1);

    /// <inheritdoc cref="Shader.Run(Launch)"/>
    public void Run(Launch launch, T1 arg1) => Start(launch, arg1);

    internal override Action Bind(Delegate body, object[] all) => () => ((Action<T1>)body)((T1)all[0]);

    private void Start(Launch? launch, T1 arg1)
    {
        using var frame = Begin();
        frame.Set(0, arg1);
        ShaderLauncher.Run(this, frame, launch);
    }
}

/// <summary>A shader with two parameters.</summary>
public sealed class Shader<T1, T2> : ShaderProgram
{
    internal Shader(Action<T1, T2> body, ShaderSite site, ShaderOptions? options)
        : base(body, site, options, [typeof(T1), typeof(T2)])
    {
    }

    /// <inheritdoc cref="Shader{T1}.Run(T1)"/>
    public void Run(T1 arg1, T2 arg2) => Start(null, arg1, arg2);

    /// <inheritdoc cref="Shader.Run(Launch)"/>
    public void Run(Launch launch, T1 arg1, T2 arg2) => Start(launch, arg1, arg2);

    internal override Action Bind(Delegate body, object[] all) => () => ((Action<T1, T2>)body)((T1)all[0], (T2)all[1]);

    private void Start(Launch? launch, T1 arg1, T2 arg2)
    {
        using var frame = Begin();
        frame.Set(0, arg1);
        frame.Set(1, arg2);
        ShaderLauncher.Run(this, frame, launch);
    }
}

/// <summary>A shader with three parameters.</summary>
public sealed class Shader<T1, T2, T3> : ShaderProgram
{
    internal Shader(Action<T1, T2, T3> body, ShaderSite site, ShaderOptions? options)
        : base(body, site, options, [typeof(T1), typeof(T2), typeof(T3)])
    {
    }

    /// <inheritdoc cref="Shader{T1}.Run(T1)"/>
    public void Run(T1 arg1, T2 arg2, T3 arg3) => Start(null, arg1, arg2, arg3);

    /// <inheritdoc cref="Shader.Run(Launch)"/>
    public void Run(Launch launch, T1 arg1, T2 arg2, T3 arg3) => Start(launch, arg1, arg2, arg3);

    internal override Action Bind(Delegate body, object[] all) =>
        () => ((Action<T1, T2, T3>)body)((T1)all[0], (T2)all[1], (T3)all[2]);

    private void Start(Launch? launch, T1 arg1, T2 arg2, T3 arg3)
    {
        using var frame = Begin();
        frame.Set(0, arg1);
        frame.Set(1, arg2);
        frame.Set(2, arg3);
        ShaderLauncher.Run(this, frame, launch);
    }
}

/// <summary>A shader with four parameters.</summary>
public sealed class Shader<T1, T2, T3, T4> : ShaderProgram
{
    internal Shader(Action<T1, T2, T3, T4> body, ShaderSite site, ShaderOptions? options)
        : base(body, site, options, [typeof(T1), typeof(T2), typeof(T3), typeof(T4)])
    {
    }

    /// <inheritdoc cref="Shader{T1}.Run(T1)"/>
    public void Run(T1 arg1, T2 arg2, T3 arg3, T4 arg4) => Start(null, arg1, arg2, arg3, arg4);

    /// <inheritdoc cref="Shader.Run(Launch)"/>
    public void Run(Launch launch, T1 arg1, T2 arg2, T3 arg3, T4 arg4) => Start(launch, arg1, arg2, arg3, arg4);

    internal override Action Bind(Delegate body, object[] all) =>
        () => ((Action<T1, T2, T3, T4>)body)((T1)all[0], (T2)all[1], (T3)all[2], (T4)all[3]);

    private void Start(Launch? launch, T1 arg1, T2 arg2, T3 arg3, T4 arg4)
    {
        using var frame = Begin();
        frame.Set(0, arg1);
        frame.Set(1, arg2);
        frame.Set(2, arg3);
        frame.Set(3, arg4);
        ShaderLauncher.Run(this, frame, launch);
    }
}

/// <summary>A shader with five parameters.</summary>
public sealed class Shader<T1, T2, T3, T4, T5> : ShaderProgram
{
    internal Shader(Action<T1, T2, T3, T4, T5> body, ShaderSite site, ShaderOptions? options)
        : base(body, site, options, [typeof(T1), typeof(T2), typeof(T3), typeof(T4), typeof(T5)])
    {
    }

    /// <inheritdoc cref="Shader{T1}.Run(T1)"/>
    public void Run(T1 arg1, T2 arg2, T3 arg3, T4 arg4, T5 arg5) => Start(null, arg1, arg2, arg3, arg4, arg5);

    /// <inheritdoc cref="Shader.Run(Launch)"/>
    public void Run(Launch launch, T1 arg1, T2 arg2, T3 arg3, T4 arg4, T5 arg5) => Start(launch, arg1, arg2, arg3, arg4, arg5);

    internal override Action Bind(Delegate body, object[] all) =>
        () => ((Action<T1, T2, T3, T4, T5>)body)((T1)all[0], (T2)all[1], (T3)all[2], (T4)all[3], (T5)all[4]);

    private void Start(Launch? launch, T1 arg1, T2 arg2, T3 arg3, T4 arg4, T5 arg5)
    {
        using var frame = Begin();
        frame.Set(0, arg1);
        frame.Set(1, arg2);
        frame.Set(2, arg3);
        frame.Set(3, arg4);
        frame.Set(4, arg5);
        ShaderLauncher.Run(this, frame, launch);
    }
}

/// <summary>A shader with six parameters.</summary>
public sealed class Shader<T1, T2, T3, T4, T5, T6> : ShaderProgram
{
    internal Shader(Action<T1, T2, T3, T4, T5, T6> body, ShaderSite site, ShaderOptions? options)
        : base(body, site, options, [typeof(T1), typeof(T2), typeof(T3), typeof(T4), typeof(T5), typeof(T6)])
    {
    }

    /// <inheritdoc cref="Shader{T1}.Run(T1)"/>
    public void Run(T1 arg1, T2 arg2, T3 arg3, T4 arg4, T5 arg5, T6 arg6) => Start(null, arg1, arg2, arg3, arg4, arg5, arg6);

    /// <inheritdoc cref="Shader.Run(Launch)"/>
    public void Run(Launch launch, T1 arg1, T2 arg2, T3 arg3, T4 arg4, T5 arg5, T6 arg6) =>
        Start(launch, arg1, arg2, arg3, arg4, arg5, arg6);

    internal override Action Bind(Delegate body, object[] all) =>
        () => ((Action<T1, T2, T3, T4, T5, T6>)body)((T1)all[0], (T2)all[1], (T3)all[2], (T4)all[3], (T5)all[4], (T6)all[5]);

    private void Start(Launch? launch, T1 arg1, T2 arg2, T3 arg3, T4 arg4, T5 arg5, T6 arg6)
    {
        using var frame = Begin();
        frame.Set(0, arg1);
        frame.Set(1, arg2);
        frame.Set(2, arg3);
        frame.Set(3, arg4);
        frame.Set(4, arg5);
        frame.Set(5, arg6);
        ShaderLauncher.Run(this, frame, launch);
    }
}

/// <summary>A shader with seven parameters.</summary>
public sealed class Shader<T1, T2, T3, T4, T5, T6, T7> : ShaderProgram
{
    internal Shader(Action<T1, T2, T3, T4, T5, T6, T7> body, ShaderSite site, ShaderOptions? options)
        : base(body, site, options, [typeof(T1), typeof(T2), typeof(T3), typeof(T4), typeof(T5), typeof(T6), typeof(T7)])
    {
    }

    /// <inheritdoc cref="Shader{T1}.Run(T1)"/>
    public void Run(T1 arg1, T2 arg2, T3 arg3, T4 arg4, T5 arg5, T6 arg6, T7 arg7) =>
        Start(null, arg1, arg2, arg3, arg4, arg5, arg6, arg7);

    /// <inheritdoc cref="Shader.Run(Launch)"/>
    public void Run(Launch launch, T1 arg1, T2 arg2, T3 arg3, T4 arg4, T5 arg5, T6 arg6, T7 arg7) =>
        Start(launch, arg1, arg2, arg3, arg4, arg5, arg6, arg7);

    internal override Action Bind(Delegate body, object[] all) =>
        () => ((Action<T1, T2, T3, T4, T5, T6, T7>)body)(
            (T1)all[0], (T2)all[1], (T3)all[2], (T4)all[3], (T5)all[4], (T6)all[5], (T7)all[6]);

    private void Start(Launch? launch, T1 arg1, T2 arg2, T3 arg3, T4 arg4, T5 arg5, T6 arg6, T7 arg7)
    {
        using var frame = Begin();
        frame.Set(0, arg1);
        frame.Set(1, arg2);
        frame.Set(2, arg3);
        frame.Set(3, arg4);
        frame.Set(4, arg5);
        frame.Set(5, arg6);
        frame.Set(6, arg7);
        ShaderLauncher.Run(this, frame, launch);
    }
}

/// <summary>A shader with eight parameters.</summary>
public sealed class Shader<T1, T2, T3, T4, T5, T6, T7, T8> : ShaderProgram
{
    internal Shader(Action<T1, T2, T3, T4, T5, T6, T7, T8> body, ShaderSite site, ShaderOptions? options)
        : base(body, site, options, [typeof(T1), typeof(T2), typeof(T3), typeof(T4), typeof(T5), typeof(T6), typeof(T7), typeof(T8)])
    {
    }

    /// <inheritdoc cref="Shader{T1}.Run(T1)"/>
    public void Run(T1 arg1, T2 arg2, T3 arg3, T4 arg4, T5 arg5, T6 arg6, T7 arg7, T8 arg8) =>
        Start(null, arg1, arg2, arg3, arg4, arg5, arg6, arg7, arg8);

    /// <inheritdoc cref="Shader.Run(Launch)"/>
    public void Run(Launch launch, T1 arg1, T2 arg2, T3 arg3, T4 arg4, T5 arg5, T6 arg6, T7 arg7, T8 arg8) =>
        Start(launch, arg1, arg2, arg3, arg4, arg5, arg6, arg7, arg8);

    internal override Action Bind(Delegate body, object[] all) =>
        () => ((Action<T1, T2, T3, T4, T5, T6, T7, T8>)body)(
            (T1)all[0], (T2)all[1], (T3)all[2], (T4)all[3], (T5)all[4], (T6)all[5], (T7)all[6], (T8)all[7]);

    private void Start(Launch? launch, T1 arg1, T2 arg2, T3 arg3, T4 arg4, T5 arg5, T6 arg6, T7 arg7, T8 arg8)
    {
        using var frame = Begin();
        frame.Set(0, arg1);
        frame.Set(1, arg2);
        frame.Set(2, arg3);
        frame.Set(3, arg4);
        frame.Set(4, arg5);
        frame.Set(5, arg6);
        frame.Set(6, arg7);
        frame.Set(7, arg8);
        ShaderLauncher.Run(this, frame, launch);
    }
}
