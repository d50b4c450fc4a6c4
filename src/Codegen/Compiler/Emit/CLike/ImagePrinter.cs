using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.CLike;

/// <summary>Spells the device's own images in GLSL and in OpenCL C.</summary>
internal sealed class ImagePrinter(PrintContext context)
{
    private readonly Dictionary<(BufferMemory? Image, SamplerState Sampler), string> samplerNames = [];

    private bool IsGlsl => !context.Dialect.IsC;

    /// <summary>Takes the names, before any local can.</summary>
    public void Name()
    {
        foreach (var use in context.Source.Images)
        {
            context[use.Image] = context.Namer.Lasting(use.Image.Name);
            foreach (var sampler in use.Samplers)
            {
                // GLSL binds an image together with each of its samplers. In OpenCL a sampler is a constant.
                if (IsGlsl && !use.IsLoaded && use.Samplers.Count == 1)
                    samplerNames[(use.Image, sampler)] = context[use.Image];
                else if (IsGlsl)
                    samplerNames[(use.Image, sampler)] = context.Namer.Lasting($"{use.Image.Name}_{sampler.Filter}{sampler.Address}");
                else if (!samplerNames.ContainsKey((null, sampler)))
                    samplerNames[(null, sampler)] = context.Namer.Lasting($"{sampler.Filter}{sampler.Address}");
            }
        }
    }

    public void DeclareGlsl(VulkanLayout layout, SourceWriter output)
    {
        foreach (var (binding, use, sampler) in layout.Images)
        {
            string place = $"set = {PrintContext.Number(VulkanLayout.DescriptorSet)}, binding = {PrintContext.Number(binding)}";
            string shape = use.Type.Kind == ImageKind.Layers ? "2DArray" : PrintContext.Number(use.Type.Rank) + "D";
            string access = !use.IsStored ? "readonly " : layout.IsCoherent ? "coherent " : "";
            output.Line(sampler is null
                ? $"layout({use.Type.FormatName}, {place}) uniform {access}image{shape} {context[use.Image]};"
                : $"layout({place}) uniform sampler{shape} {samplerNames[(use.Image, sampler)]}; // {sampler.Filter}, {sampler.Address}"
                    + (sampler.Address == SamplerAddress.ClampToBorder ? $", {sampler.Border}" : ""));
        }
    }

    public void DeclareOpenCL(SourceWriter output)
    {
        if (context.Source.Images.Any(use => use is { IsStored: true, Type.Kind: ImageKind.Volume }))
            output.Line("#pragma OPENCL EXTENSION cl_khr_3d_image_writes : enable");
        foreach (var ((_, sampler), name) in samplerNames)
        {
            string address = sampler.Address switch
            {
                SamplerAddress.ClampToEdge => "CLAMP_TO_EDGE",
                SamplerAddress.ClampToBorder => "CLAMP",
                SamplerAddress.Repeat => "REPEAT",
                SamplerAddress.MirroredRepeat => "MIRRORED_REPEAT",
                _ => throw Dialect.Unsupported(sampler),
            };
            string filter = sampler.Filter == SamplerFilter.Linear ? "LINEAR" : "NEAREST";
            output.Line($"__constant sampler_t {name} = CLK_NORMALIZED_COORDS_TRUE | CLK_ADDRESS_{address} | CLK_FILTER_{filter};");
        }
    }

    public string OpenCLParameter(ImageUse use) => (!use.IsStored ? "read_only" : use.IsLoaded ? "read_write" : "write_only")
        + $" image{(use.Type.Kind == ImageKind.Layers ? "2d_array" : PrintContext.Number(use.Type.Rank) + "d")}_t {context[use.Image]}";

    /// <summary>A barrier or fence that orders images too, or null where the dialect's usual one will do.</summary>
    public string? Synchronization(Statement statement)
    {
        const string Everything = "CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE | CLK_IMAGE_MEM_FENCE";
        return !context.Source.Images.Any(use => use is { IsLoaded: true, IsStored: true }) ? null : (statement, IsGlsl) switch
        {
            (WorkgroupBarrier, true) => "groupMemoryBarrier(); barrier()",
            (WorkgroupBarrier, false) => $"work_group_barrier({Everything})",
            (Fence fence, false) => $"atomic_work_item_fence({Everything}, memory_order_acq_rel, memory_scope_{(fence.DeviceWide ? "device" : "work_group")})",
            _ => null,
        };
    }

    public void Print(ImageAccess access, ExpressionPrinter expressions, SourceWriter output)
    {
        string image = context[access.Image];

        // OpenCL has no coordinates of three parts.
        string at = Vector(access.Coordinates, access.Coordinates.Count == 3 && !IsGlsl ? 4 : access.Coordinates.Count);
        if (access is ImageWrite write)
        {
            output.Line($"{(IsGlsl ? "imageStore" : "write_imagef")}({image}, {at}, {Vector(write.Values, 4)});");

            // In OpenCL even the invocation that stored a texel needs a fence to load it.
            if (!IsGlsl && context.Source.Images.Any(use => use.Image == write.Image && use.IsLoaded))
                output.Line("atomic_work_item_fence(CLK_IMAGE_MEM_FENCE, memory_order_acq_rel, memory_scope_work_item);");
            return;
        }

        var read = (ImageRead)access;
        string call = read.Sampler is not { } sampler ? $"{(IsGlsl ? "imageLoad" : "read_imagef")}({image}, {at})"
            : IsGlsl ? $"textureLod({samplerNames[(read.Image, sampler)]}, {at}, 0.0)"
            : $"read_imagef({image}, {samplerNames[(null, sampler)]}, {at})";
        string texel = context.Namer.Local("texel");
        output.Line($"{context.Dialect.NameOf(StorageType.Float32, 4)} {texel} = {call};");
        var channels = read.Targets.Select((target, i) => $"{context[target] = context.Namer.Local(target.Name)} = {texel}.{"xyzw"[i]}");
        output.Line($"float {string.Join(", ", channels)};");

        string Vector(IReadOnlyList<Expression> parts, int width)
        {
            var texts = parts.Concat(Enumerable.Repeat(Constant.Of(parts[0].Type, 0), width - parts.Count)).Select(part => expressions.Assigned(part).Text);
            return width == 1
                ? texts.First()
                : string.Format(null, context.Dialect.VectorConstructor, context.Dialect.NameOf(parts[0].Type.Storage(), width), string.Join(", ", texts));
        }
    }
}
