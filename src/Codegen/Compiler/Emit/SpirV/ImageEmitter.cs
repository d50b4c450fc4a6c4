using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.SpirV;

/// <summary>Loads, stores and samples texels, and declares the images that this takes.</summary>
internal sealed class ImageEmitter(FunctionBuilder code, VulkanLayout layout, Resources resources, ExpressionEmitter values)
{
    // By ImageType.FormatIndex.
    private static readonly uint[] Formats = [3, 6, 1, 9, 7, 2, 15, 13, 4];

    private readonly TypeTable types = code.Types;
    private readonly Dictionary<VulkanImageBinding, Id> variables = [];

    private Id Texel => types.Of(StorageType.Float32, 4);

    public Id[] Emit(ImageRead read)
    {
        var (image, coordinates) = (Load(layout.ImageBinding(read)), Vector(read.Coordinates));
        var texel = read.Sampler is null
            ? code.Value(Op.ImageRead, Texel, image, coordinates)
            : code.Value(Op.ImageSampleExplicitLod, Texel, image, coordinates, Operand.Keyword("Lod", 2), values.Emit(0f));
        var channels = new Id[read.Targets.Count];
        for (int i = 0; i < channels.Length; i++)
            channels[i] = code.Value(Op.CompositeExtract, ScalarType.Float32, texel, i);
        return channels;
    }

    public void Emit(ImageWrite write) => code.Add(
        Op.ImageWrite, Load(layout.ImageBinding(write)), Vector(write.Coordinates),
        Vector([.. write.Values, .. Enumerable.Repeat<Expression>(0f, 4 - write.Values.Count)]));

    private Id Vector(IReadOnlyList<Expression> parts) => parts.Count == 1
        ? values.Emit(parts[0])
        : code.Value(Op.CompositeConstruct, types.Of(parts[0].Type.Storage(), parts.Count), values.Emit(parts));

    private Id Load(VulkanImageBinding binding)
    {
        var type = TypeOf(binding.Use.Type, binding.Sampler is not null);
        if (!variables.TryGetValue(binding, out var variable))
        {
            variables[binding] = variable = resources.DefineVariable(type, StorageClass.UniformConstant, binding.Use.Image.Name, binding.Binding);
            if (binding.Sampler is null && (!binding.Use.IsStored || layout.IsCoherent))
                code.Module.Decorate(variable, binding.Use.IsStored ? Decoration.Coherent : Decoration.NonWritable);
        }

        return code.Value(Op.Load, type, variable);
    }

    private Id TypeOf(ImageType image, bool isSampled)
    {
        if (image.Kind == ImageKind.Line)
            code.Module.Require(isSampled ? Capability.Sampled1D : Capability.Image1D);
        if (!isSampled && VulkanLayout.NeedsExtendedFormats(image))
            code.Module.Require(Capability.StorageImageExtendedFormats);

        string axes = (char)('0' + image.FilteredAxes) + "D", name = image.Kind == ImageKind.Layers ? axes + "Array" : axes;
        var format = isSampled ? Operand.Keyword("Unknown", 0) : Operand.Keyword("R" + image.FormatName[1..], Formats[image.FormatIndex]);
        var type = types.Once(
            isSampled ? "texture" + name : $"image{name}_{image.FormatName}", Op.TypeImage, types.Of(StorageType.Float32),
            Operand.Keyword(axes, (uint)image.FilteredAxes - 1), 0, image.Kind == ImageKind.Layers ? 1 : 0, 0, isSampled ? 1 : 2, format);
        return isSampled ? types.Once("sampler" + name, Op.TypeSampledImage, type) : type;
    }
}
