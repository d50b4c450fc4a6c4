using System.Runtime.CompilerServices;
using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Linking;
using KernelDsl.Codegen.Portable;
using KernelDsl.Embedding;

namespace KernelDsl.Runtime;

/// <summary>An argument's bits that became part of a kernel's code.</summary>
internal readonly record struct BakedArgument(int Offset, bool IsWide, ulong Bits)
{
    public static ulong Read(LaunchFrame frame, int offset, bool isWide) =>
        isWide ? Unsafe.ReadUnaligned<ulong>(ref frame.Arguments[offset]) : Unsafe.ReadUnaligned<uint>(ref frame.Arguments[offset]);

    public bool Matches(LaunchFrame frame) => Read(frame, Offset, IsWide) == Bits;
}

/// <summary>Answers the linker from one launch's frame, and notes what else later launches must give or match.</summary>
internal sealed class LinkHost : ILinkHost
{
    private static readonly ConditionalWeakTable<PortableModule, ShaderCode> LibraryCode = [];

    private readonly FrameValues values = new();
    private readonly Dictionary<ShaderCode, int> libraries = [];
    private readonly PrintFormats formats;
    private LaunchFrame frame;
    private BufferMemory? printLog;

    public LinkHost(LaunchFrame frame, PrintFormats formats)
    {
        (this.frame, this.formats) = (frame, formats);
        Roots = Array.ConvertAll(frame.Roots.Span.ToArray(), group => values.FunctionOf(frame, group));
        Parameters = frame.Groups.Count > 0 && frame.Groups[0].Code is null ? values.Of(frame, 0) : [];
    }

    public FunctionValue[] Roots { get; }

    public LinkValue[] Parameters { get; }

    /// <summary>What the linker added to the frame, in order: a library's captures, or null for the print log.</summary>
    public List<ShaderCode?> Additions { get; } = [];

    public List<BakedArgument> Baked { get; } = [];

    /// <summary>Where source is wanted with no launch: the arguments before this offset have no values.</summary>
    public int UnknownBytes { get; init; }

    public int ArgumentBytes => frame.Arguments.Count;

    public static InvalidOperationException NeedsLaunch(string name) => new(
        $"The shader's code depends on the value of '{name}', which only a launch gives. "
        + "Record one and ask the graph for its source: device.Record(() => shader.Run(...)).GetSource(target).");

    /// <summary>All bindings, given those that the kernel's builder declared itself, which come first.</summary>
    public BufferMemory[] BuffersAfter(IReadOnlyList<BufferMemory> own)
    {
        var all = new BufferMemory[frame.Bindings.Count];
        for (int i = 0; i < Math.Max(all.Length, own.Count); i++)
        {
            var described = i < values.Buffers.Count ? values.Buffers[i] : null;
            if (i >= all.Length || (i < own.Count) == (described is not null))
                throw new InternalCompilerException($"A kernel declares {own.Count} buffers, but its launch gives another count.");
            all[i] = described ?? own[i];
        }

        return all;
    }

    /// <summary>Lets go of the launch's buffers and closures. The kernel can still be linked again for another target.</summary>
    public void Detach()
    {
        var copy = new LaunchFrame();
        copy.Arguments.Extend(frame.Arguments.Count);
        copy.Bindings.Extend(frame.Bindings.Count);
        copy.Groups.Extend(frame.Groups.Count);
        frame.Arguments.Span.CopyTo(copy.Arguments.Span);
        frame = copy;
    }

    public IReadOnlyList<ExportedFunction> FindExports(string assembly, string owner, string member) =>
        EmbeddedIr.FindExports(assembly, owner, member);

    public IReadOnlyList<LinkValue> CapturesOf(PortableModule library)
    {
        if (library.Captures.Count == 0)
            return [];
        var code = LibraryCode.GetValue(library, static module => new ShaderCode(module, null));
        if (!libraries.TryGetValue(code, out int group))
        {
            libraries[code] = group = frame.AddCaptures(code, null);
            Additions.Add(code);
        }

        return values.Of(frame, group);
    }

    public Constant Bake(Argument argument)
    {
        if (argument.Offset < UnknownBytes)
            throw NeedsLaunch(argument.Name);
        var baked = new BakedArgument(argument.Offset, argument.Type.IsWide(), BakedArgument.Read(frame, argument.Offset, argument.Type.IsWide()));
        if (!Baked.Contains(baked))
            Baked.Add(baked);
        return Constant.FromBits(argument.Type, baked.Bits);
    }

    public Exception WrongRank(BufferValue buffer, int needed, SourcePosition? at) => new ArgumentException(
        $"The buffer '{buffer.Memory.Name}' has rank {buffer.Sizes.Count}, but the shader uses it as one of rank {needed} at {at}. Reshape it.",
        buffer.Memory.Name);

    public BufferMemory PrintBuffer()
    {
        if (printLog is null)
        {
            printLog = values.Bind("printLog", frame.AddPrintLog(), sizeof(uint), PrintLog.Words);
            Additions.Add(null);
        }

        return printLog;
    }

    public int AddPrintFormat(PrintFormat format) => formats.Add(format);
}
