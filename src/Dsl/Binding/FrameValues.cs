using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Linking;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Runtime;

/// <summary>Tells the linker where a frame has put each value. What it makes holds no buffer or closure, so caches may keep it.</summary>
internal sealed class FrameValues
{
    private readonly Dictionary<int, LinkValue[]> groups = [];
    private readonly Dictionary<int, ImageValue> images = [];
    private readonly List<BufferMemory?> buffers = [];

    /// <summary>By binding. Those that no slot describes are null.</summary>
    public IReadOnlyList<BufferMemory?> Buffers => buffers;

    public LinkValue[] Of(LaunchFrame frame, int group)
    {
        if (groups.TryGetValue(group, out var known))
            return known;
        var slots = frame.Groups[group].Slots.Slots;
        var values = new LinkValue[slots.Length];
        for (int i = 0; i < slots.Length; i++)
            values[i] = Describe(frame, slots[i], frame.Groups[group].FirstSlot + i, frame.Groups[group].DataOffset);
        return groups[group] = values;
    }

    public FunctionValue FunctionOf(LaunchFrame frame, int group)
    {
        var code = frame.Groups[group].Code!;
        return new FunctionValue(code.Module, 0, code.TypeArguments, Of(frame, group));
    }

    public BufferMemory Bind(string name, int binding, int elementSize, Expression? length = null)
    {
        while (buffers.Count <= binding)
            buffers.Add(null);
        return buffers[binding] = new BufferMemory(name, binding, elementSize, length);
    }

    private static HostLayout ElementOf(Slot slot) =>
        HostLayouts.Of(slot.Type.GetElementType() ?? slot.Type.GenericTypeArguments[0], (slot.Declared as HandleType)?.Element);

    private LinkValue Describe(LaunchFrame frame, Slot slot, int at, int dataOffset)
    {
        if (frame.Objects[at] is Unusable unusable)
            return new MissingValue(unusable.Error);
        int place = frame.Places[at];
        switch (slot.Kind)
        {
            case SlotKind.Data:
                return Linker.FromArguments(slot.Name, HostLayouts.Of(slot.Type, slot.Declared), dataOffset + slot.Offset);
            case SlotKind.Function:
                return FunctionOf(frame, place);
            case SlotKind.Table:
                return Linker.Table(slot.Name, ElementOf(slot), HostLayouts.BytesOf((Array)frame.Objects[at]!));
            case SlotKind.Variable:
                var layout = ElementOf(slot);
                return new HostVariableValue(layout, Bind(slot.Name, place, layout.Size, 1));
            case SlotKind.Image:
                return images.TryGetValue(place, out var image) ? image : images[place] = DescribeImage(ElementOf(slot), place, frame.Bindings[place]);
            default:
                return DescribeBuffer(slot.Name, ElementOf(slot), place, frame.Bindings[place]);
        }
    }

    private ImageValue DescribeImage(HostLayout texel, int place, Binding binding)
    {
        var type = binding.Image!.Type;
        var texels = DescribeBuffer(binding.Name, texel with { Size = type.TexelSize }, place, binding);
        return new ImageValue(type, texel.Type, texels.Memory, texels.Sizes, binding.Image.IsOversized);
    }

    private BufferValue DescribeBuffer(string name, HostLayout layout, int place, Binding binding)
    {
        var length = new Argument($"{name}_Length", ScalarType.Int32, binding.ShapeOffset);
        var sizes = new Expression[Math.Max(binding.Buffer!.Shape.Length, 1)];
        for (int axis = 0; axis < sizes.Length; axis++)
            sizes[axis] = sizes.Length == 1 ? length : new Argument($"{name}_Size{axis}", ScalarType.Int32, binding.ShapeOffset + 4 + 4 * axis);
        return new BufferValue(layout, Bind(name, place, layout.Size, length), sizes);
    }
}
