using System.Text;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Emit;
using KernelDsl.Codegen.Ir;

namespace KernelDsl;

/// <summary>How to bind a shader's SPIR-V or GLSL in your own Vulkan code. All is in descriptor set 0, and the entry point is <c>main</c>.</summary>
public sealed class ShaderLayout
{
    internal ShaderLayout(VulkanLayout layout)
    {
        var kernel = layout.Kernel.Kernel;
        WorkgroupSize = new WorkgroupSize(layout.WorkgroupSize.X, layout.WorkgroupSize.Y, layout.WorkgroupSize.Z);
        Buffers = [.. layout.Buffers.Select(binding => new ShaderBinding(
            binding.Buffer.Name, binding.Binding, binding.Buffer.ElementSize, (binding.Use.Access & Access.Read) != 0, binding.Use.IsWritten))];
        Images = [.. layout.Images.Select(image => new ShaderImage(
            image.Use.Image.Name, image.Binding, image.Use.Type.Format, image.Use.Type.Channels, image.Use.IsStored,
            image.Sampler is var (filter, address, border) ? new Sampler(filter, address, border) : null))];
        Arguments = [.. layout.Arguments.Select(argument => new ShaderArgument(argument.Name, argument.Offset, TypeOf(argument.Type)))];
        (ArgumentBytes, ArgumentBinding, SharedBytes, Features) = (layout.ArgumentBytes, layout.ArgumentBinding, layout.SharedBytes, layout.Features);
        FaultBinding = layout.Buffers.FirstOrDefault(binding => binding.Buffer == kernel.FaultBuffer)?.Binding;
    }

    /// <summary>The invocations in a workgroup.</summary>
    public WorkgroupSize WorkgroupSize { get; }

    /// <summary>The storage buffers that the code touches, by rising binding.</summary>
    public IReadOnlyList<ShaderBinding> Buffers { get; }

    /// <summary>The images that the code touches. One that it both loads from and samples, or samples in several ways, has several bindings.</summary>
    public IReadOnlyList<ShaderImage> Images { get; }

    /// <summary>The numbers that the code reads, by rising offset: counts of invocations, parameters, captures, and buffers' lengths and sizes.</summary>
    public IReadOnlyList<ShaderArgument> Arguments { get; }

    /// <summary>The size of the block that holds the arguments.</summary>
    public int ArgumentBytes { get; }

    /// <summary>The storage buffer that holds that block, or null if it is push constants.</summary>
    public int? ArgumentBinding { get; }

    /// <summary>The buffer of 16 zeroed bytes that a failed check is reported in, or null if nothing is checked.</summary>
    public int? FaultBinding { get; }

    /// <summary>The shared memory that a workgroup needs.</summary>
    public long SharedBytes { get; }

    /// <summary>What the device must have enabled.</summary>
    public DeviceFeatures Features { get; }

    /// <summary>All of it, as lines of text.</summary>
    public override string ToString()
    {
        var text = new StringBuilder();
        Line($"workgroup size {WorkgroupSize}, {SharedBytes} bytes shared, features: {Features}");
        foreach (var buffer in Buffers)
            Line($"binding {buffer.Binding}: {buffer.Name}, {buffer.ElementSize}-byte elements, {(!buffer.IsWritten ? "read" : buffer.IsRead ? "read and written" : "written")}");
        foreach (var image in Images)
        {
            string use = image.Sampler?.ToString() ?? (image.IsWritten ? "written" : "read");
            Line($"binding {image.Binding}: {image.Name}, image of {image.Channels} × {image.Format}, {use}");
        }

        Line($"arguments: {ArgumentBytes} bytes {(ArgumentBinding is null ? "of push constants" : "at binding ")}{ArgumentBinding}");
        foreach (var argument in Arguments)
            Line($"  offset {argument.Offset}: {argument.Type.Name} {argument.Name}");
        return text.ToString();

        void Line(FormattableString line) => text.Append(FormattableString.Invariant(line)).Append('\n');
    }

    private static Type TypeOf(ScalarType type) => type switch
    {
        ScalarType.Int32 => typeof(int),
        ScalarType.UInt32 => typeof(uint),
        ScalarType.Int64 => typeof(long),
        ScalarType.UInt64 => typeof(ulong),
        ScalarType.Float32 => typeof(float),
        _ => typeof(double),
    };
}

/// <summary>A storage buffer of a <see cref="ShaderLayout"/>.</summary>
/// <param name="Name">The parameter or capture.</param>
/// <param name="Binding">Its number in the descriptor set.</param>
/// <param name="ElementSize">The bytes in an element, which is laid out as on the host.</param>
/// <param name="IsRead">Whether the code loads from it.</param>
/// <param name="IsWritten">Whether the code stores to it.</param>
public sealed record ShaderBinding(string Name, int Binding, int ElementSize, bool IsRead, bool IsWritten);

/// <summary>An image of a <see cref="ShaderLayout"/>.</summary>
/// <param name="Name">The parameter or capture.</param>
/// <param name="Binding">Its number in the descriptor set.</param>
/// <param name="Format">How each channel is stored.</param>
/// <param name="Channels">1, 2 or 4.</param>
/// <param name="IsWritten">Whether the code stores to it.</param>
/// <param name="Sampler">The sampler of a combined image sampler, with normalised coordinates. Null for a storage image.</param>
public sealed record ShaderImage(string Name, int Binding, TexelFormat Format, int Channels, bool IsWritten, Sampler? Sampler);

/// <summary>A number in the argument block of a <see cref="ShaderLayout"/>.</summary>
/// <param name="Name">Where it comes from.</param>
/// <param name="Offset">Its place in the block, in bytes.</param>
/// <param name="Type">A 32 or 64-bit number type.</param>
public sealed record ShaderArgument(string Name, int Offset, Type Type);
