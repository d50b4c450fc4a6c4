using KernelDsl.Embedding;
using KernelDsl.Runtime;

namespace KernelDsl;

/// <summary>What <c>Shader.Create</c> gives, whatever its parameters. It runs on any device and from any thread, and needs no disposal.</summary>
public abstract class ShaderProgram
{
    private protected ShaderProgram(Delegate body, ShaderSite site, ShaderOptions? options, Type[] parameterTypes)
    {
        Body = Closure.Of(body, site);
        Options = options ?? ShaderOptions.Default;
        Parameters = Body.Code.Parameters(parameterTypes);
    }

    /// <summary>The name in its options, or else one taken from its source.</summary>
    public string Name => Options.Name ?? Body.Code.Name;

    /// <summary>The options that it was made with.</summary>
    public ShaderOptions Options { get; }

    internal Closure Body { get; }

    internal SlotList Parameters { get; }

    /// <summary>The generated source. This needs no launch, device or driver.</summary>
    /// <param name="target">The language.</param>
    /// <param name="device">Whose limits and features to generate for, or null for a typical desktop GPU's.</param>
    /// <param name="lineNumbers">Numbers the lines.</param>
    /// <param name="sourceComments">Adds comments that point at the C# lines.</param>
    /// <param name="architecture">For PTX: the compute capability times ten, from 50. The default is 75.</param>
    public string GetSource(Target target, Device? device = null, bool lineNumbers = false, bool sourceComments = false, int? architecture = null)
    {
        var writer = new SourceGenerator(target, device, sourceComments, architecture);
        return SourceGenerator.Finish(writer.Write(UnlaunchedShader.Compile(this, writer)), lineNumbers);
    }

    /// <summary>A SPIR-V module for Vulkan 1.2. <see cref="GetLayout"/> says how to bind it.</summary>
    /// <param name="device">Whose limits and features to generate for, or null for a typical desktop GPU's.</param>
    public byte[] GetSpirV(Device? device = null)
    {
        var writer = new SourceGenerator(Target.SpirV, device);
        return writer.WriteSpirV(UnlaunchedShader.Compile(this, writer));
    }

    /// <summary>The bindings, arguments and needs of what <see cref="GetSpirV"/> gives for the same device, and of its GLSL.</summary>
    public ShaderLayout GetLayout(Device? device = null)
    {
        var writer = new SourceGenerator(Target.SpirV, device);
        return new ShaderLayout(writer.LayoutOf(UnlaunchedShader.Compile(this, writer)));
    }

    /// <summary>Its name.</summary>
    public override string ToString() => Name;

    /// <summary>For the Debug back end: a call of a delegate of this shader's type, with boxed arguments.</summary>
    internal abstract Action Bind(Delegate body, object[] arguments);

    /// <summary>A frame that is ready for the parameters.</summary>
    internal LaunchFrame Begin()
    {
        var frame = LaunchFrame.Rent();
        frame.ReserveArguments(ShaderLauncher.CountBytes);
        frame.Begin(Parameters);
        return frame;
    }
}
