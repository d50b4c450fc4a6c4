using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Linking;

/// <summary>Links loads, stores and samples: to the target's own image operations where it has them, and else to arithmetic over a buffer.</summary>
internal sealed class ImageLinker(LinkContext context)
{
    // Sampling in software is written in C#, so that the Debug back end runs the same.
    private const string SoftwareAssembly = "KernelDsl.Dsl", SoftwareOwner = "KernelDsl.Runtime.SoftwareSampler";

    private static readonly PrimitiveType Float = new(Primitive.Single);
    private static readonly StructType Half =
        new(new TypeName("System.Half", "System.Private.CoreLib"), [], [new StructField("_value", new PrimitiveType(Primitive.UInt16))]);

    private readonly Dictionary<BufferMemory, bool> isSampled = [];

    public LinkValue Apply(string name, PortableType result, LinkValue target, DataValue[] arguments, Frame caller)
    {
        if (target is ChosenValue chosen)
            return context.Places.ForChosen(chosen, option => Apply(name, result, option, arguments, caller));

        var image = Values.As<ImageValue>(target);
        Expression[] scalars = [.. arguments.SelectMany(argument => argument.Scalars)];
        int rank = image.Type.Rank;
        switch (name)
        {
            case Intrinsics.ImageWidth or Intrinsics.ImageHeight or Intrinsics.ImageDepth:
                int axis = name == Intrinsics.ImageWidth ? 0 : name == Intrinsics.ImageHeight ? 1 : 2;
                return DataValue.Of(axis < rank ? image.Size(axis) : 1);
            case Intrinsics.ImageLoad:
                return new DataValue(result, Load(image, Checked(image, scalars, isLoad: true), caller));
            case Intrinsics.ImageFetch:
                return new DataValue(result, [.. Load(image, scalars[..rank], caller), .. Enumerable.Repeat<Expression>(0f, 4 - image.Type.Channels)]);
            case Intrinsics.ImageStore:
                Store(image, Checked(image, scalars[..rank], isLoad: false), scalars[rank..], caller);
                return DataValue.Void;
            default:
                return new DataValue(result, Sample(image, arguments[0], scalars[arguments[0].Scalars.Count..], caller));
        }
    }

    private bool IsNative(ImageValue image) => !image.IsBuffer && context.Target.Images?.Holds(image.Type) == true;

    /// <summary>Checks indices, which come slowest first, and gives them as coordinates, with x first.</summary>
    private Expression[] Checked(ImageValue image, Expression[] indices, bool isLoad)
    {
        var coordinates = new Expression[indices.Length];
        for (int i = 0, axis = indices.Length - 1; axis >= 0; i++, axis--)
            coordinates[axis] = Checked(image, axis, indices[i], isLoad);
        return coordinates;
    }

    // An invocation may carry on after a fault, and nothing later makes a wild coordinate of the device's own image safe to load from.
    private Expression Checked(ImageValue image, int axis, Expression index, bool isLoad)
    {
        string name = image.Memory.Name;
        context.RequireIndex(index, image.Size(axis), image.Type.Rank == 1 ? name : FormattableString.Invariant($"{name} (axis {image.Type.Rank - 1 - axis})"));
        return context.IsChecked && isLoad && IsNative(image)
            ? context.Fix(Ops.Min(index.ConvertTo(ScalarType.UInt32), (image.Size(axis) - 1).ConvertTo(ScalarType.UInt32)).ConvertTo(ScalarType.Int32))
            : index;
    }

    private Expression[] Load(ImageValue image, Expression[] coordinates, Frame caller)
    {
        if (IsNative(image))
            return Read(image, coordinates, null);
        var stored = context.Code.LoadRecord("channel", Locate(image, coordinates), image.Type.Channels);
        return [.. stored.Select(channel => Decode(image.Type.Format, context.Fix(channel), caller))];
    }

    private void Store(ImageValue image, Expression[] coordinates, Expression[] values, Frame caller)
    {
        Note(image, samples: false);
        var format = image.Type.Format;
        Expression[] stored = [.. values.Select(value => Encode(format, value, caller))];

        // Drivers may round either way, so they are given values that the format holds exactly.
        if (IsNative(image))
            context.Code.Add(new ImageWrite(image.Memory, image.Type, coordinates, [.. stored.Select(channel => Decode(format, channel, caller))]));
        else
            context.Code.StoreRecord(Locate(image, coordinates), stored);
    }

    private Expression[] Sample(ImageValue image, DataValue sampler, Expression[] position, Frame caller)
    {
        Note(image, samples: true);
        Constant[] modes = [.. sampler.Scalars.Select(mode => context.Bake(mode, "A sampler"))];
        var state = Settle(modes, image.Type);
        bool hasLayers = image.Type.Kind == ImageKind.Layers;
        var layer = hasLayers ? Checked(image, 2, position[0], isLoad: true) : 0;
        position = hasLayers ? position[1..] : position;
        if (IsNative(image) && context.Target.Images!.Samples(image.Type, state))
            return Read(image, hasLayers ? [.. position, layer.ConvertTo(ScalarType.Float32)] : position, state);

        Expression[] numbers = [image.Type.FilteredAxes, layer, .. position, .. Enumerable.Repeat<Expression>(0f, 3 - position.Length)];
        var software = context.Host.FindExports(SoftwareAssembly, SoftwareOwner, "Sample")[0];
        var function = new FunctionValue(software.Module, software.Export.Function, [image.Texel], []) { IsBuiltIn = true };
        var color = context.Calls.Inline(function, [image, sampler with { Scalars = modes }, .. numbers.Select(DataValue.Of)], caller);
        return [.. context.Places.ReadData(color).Scalars.Take(image.Type.Channels)];
    }

    // Borders that this image cannot tell apart become the one that every device has.
    private SamplerState Settle(Constant[] modes, ImageType type)
    {
        var state = new SamplerState((SamplerFilter)modes[0].Integer, (SamplerAddress)modes[1].Integer, (SamplerBorder)modes[2].Integer);
        if (!Enum.IsDefined(state.Filter) || !Enum.IsDefined(state.Address) || !Enum.IsDefined(state.Border))
            throw context.Error($"A sampler has a mode that does not exist: {state.Filter}, {state.Address}, {state.Border}. Use the enums' named values");
        return state.Address != SamplerAddress.ClampToBorder || (state.Border == SamplerBorder.OpaqueBlack && type.Channels < 4)
            ? state with { Border = SamplerBorder.TransparentBlack }
            : state;
    }

    private void Note(ImageValue image, bool samples)
    {
        if (!isSampled.TryAdd(image.Memory, samples) && isSampled[image.Memory] != samples)
        {
            throw context.Error($"One launch both samples the image '{image.Memory.Name}' and stores to it, "
                + "so what it reads would depend on the device. Store to another image");
        }
    }

    private Expression[] Read(ImageValue image, Expression[] coordinates, SamplerState? sampler)
    {
        Variable[] channels = [.. "rgba"[..image.Type.Channels].Select(channel => new Variable($"{image.Memory.Name}_{channel}", ScalarType.Float32))];
        context.Code.Add(new ImageRead(channels, image.Memory, image.Type, coordinates, sampler));
        return [.. channels.Select(context.Fix)];
    }

    private Address Locate(ImageValue image, Expression[] coordinates)
    {
        var index = coordinates[^1];
        for (int axis = coordinates.Length - 2; axis >= 0; axis--)
            index = (index * image.Size(axis)) + coordinates[axis];
        var storage = image.Type.Format switch
        {
            TexelFormat.Float32 => StorageType.Float32,
            TexelFormat.Float16 => StorageType.UInt16,
            _ => StorageType.UInt8,
        };
        return new Address(image.Memory, storage, context.Fix(index), image.Type.Channels) { IsChecked = context.IsChecked };
    }

    private Expression Decode(TexelFormat format, Expression stored, Frame caller) => format switch
    {
        TexelFormat.Float32 => stored,
        TexelFormat.Float16 => Convert(Float, new DataValue(Half, [stored]), caller),
        _ => context.Fix(stored.ConvertTo(ScalarType.Float32) / 255),
    };

    private Expression Encode(TexelFormat format, Expression value, Frame caller) => format switch
    {
        TexelFormat.Float32 => value,
        TexelFormat.Float16 => Convert(Half, DataValue.Of(value), caller),
        _ => context.Fix(Ops.Unary(UnaryOperator.RoundEven, Ops.Select(value > 0, Ops.Select(value < 1, value, 1), 0) * 255).ConvertTo(ScalarType.Int32)),
    };

    private Expression Convert(PortableType type, DataValue value, Frame caller) =>
        context.Places.ReadData(Casts.Apply(context, type, value, isChecked: false, caller)).Scalars[0];
}
