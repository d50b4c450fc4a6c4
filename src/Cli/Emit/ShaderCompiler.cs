using System.Globalization;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Linking;
using KernelDsl.Codegen.Passes;
using KernelDsl.Codegen.Portable;
using KernelDsl.Runtime;

namespace KernelDsl.Cli;

/// <summary>Compiles one shader of a program that is not running, with stand-ins for its parameters and captures.</summary>
/// <param name="program">Where it is.</param>
/// <param name="site">The call that makes it.</param>
/// <param name="constants">Values that the user gave for numbers, by name.</param>
/// <param name="typeArgument">What every type parameter stands for.</param>
internal sealed class ShaderCompiler(InputProgram program, Site site, IReadOnlyDictionary<string, string> constants, Primitive? typeArgument)
{
    private const int MostRank = 8;

    private readonly Dictionary<string, int> ranks = [];
    private readonly Dictionary<Site, int?> groups = [];

    // The numbers in the argument block, and whether each has the value that the program would give it.
    private readonly List<(string Name, int Offset, int Size, bool IsKnown)> numbers = [];

    /// <summary>Each buffer gets the least rank that the code accepts.</summary>
    public ValidatedKernel Compile(ShaderOptions options, SourceGenerator generator)
    {
        while (true)
        {
            try
            {
                return Link(options, generator);
            }
            catch (ArgumentException wrongRank) when (wrongRank.ParamName is { } name && ranks.GetValueOrDefault(name, MostRank) < MostRank)
            {
                ranks[name]++;
            }
        }
    }

    private static InputException NeedsRun(string what, string remedy = "") => new(
        $"Its code depends on {what}, which only running the program gives. {remedy}"
        + "To print it from the program, use device.Record(() => ...).GetSource(target).");

    private static byte[] Parse(Slot slot, string text)
    {
        try
        {
            return HostLayouts.BytesOf(Convert.ChangeType(text, slot.Type, CultureInfo.InvariantCulture)).ToArray();
        }
        catch (Exception error) when (error is FormatException or OverflowException or InvalidCastException)
        {
            throw new InputException($"--constant gives '{slot.Name}' the value '{text}', which is not a {Leaves.NameOf(slot.Declared)}.");
        }
    }

    private ValidatedKernel Link(ShaderOptions options, SourceGenerator generator)
    {
        groups.Clear();
        numbers.Clear();
        using var frame = new LaunchFrame();
        frame.ReserveArguments(ShaderLauncher.CountBytes);
        var code = CodeOf(site);
        if (site.ForAxes == 0)
        {
            var function = code.Module.Functions[0];
            Type[] types = [.. function.Locals.Take(function.ParameterCount).Select((local, i) =>
                program.Types.Of(Leaves.Substitute(local.Type, code.TypeArguments), site.Body?.Parameters.ElementAtOrDefault(i)))];
            AddGroup(frame, code.Parameters(types), _ => null);
        }

        frame.Roots.Add(AddCaptures(frame, site, code));
        var host = new LinkHost(frame, new PrintFormats());
        var request = site.ForAxes == 0
            ? new ShaderRequest(code, options, LaunchKind.Elements, Axes: 3, GridForm.Ordinary)
            : new ShaderRequest(code, options, LaunchKind.For, site.ForAxes, GridForm.Ordinary);
        try
        {
            return Pipeline.Run(request.Link(host, generator.Profile, generator.Traits).Kernel, generator.Profile);
        }
        finally
        {
            // Code that was made from a stand-in's zero is wrong, and so is any error that it led to.
            host.Baked.ForEach(RequireKnown);
        }
    }

    private void RequireKnown(BakedArgument baked)
    {
        var (name, _, _, isKnown) = numbers.Find(number => number.Offset <= baked.Offset && baked.Offset < number.Offset + number.Size);
        if (!isKnown)
            throw name is null
                ? NeedsRun("the size of a buffer or a value in a struct")
                : NeedsRun($"the value of '{name}'", $"Give it with --constant {name}=VALUE. ");
    }

    private ShaderCode CodeOf(Site function)
    {
        var module = program.ModuleOf(function);
        PortableType[] arguments = [.. Enumerable.Range(0, module.Functions[0].TypeParameterCount).Select(_ =>
            new PrimitiveType(typeArgument ?? throw new InputException("It is generic. Choose its number type with --type.")))];
        return new ShaderCode(module, arguments, [.. module.Captures.Select(capture =>
            program.Types.Of(Leaves.Substitute(capture.Type, arguments), program.Scan.FieldOf(capture, function)?.Type))]);
    }

    private int AddCaptures(LaunchFrame frame, Site function, ShaderCode code)
    {
        groups[function] = null;
        int group = AddGroup(frame, code.Captures, i => program.Scan.ValueOf(program.Scan.FieldOf(code.Module.Captures[i], function)));
        frame.Groups[group].Code = code;
        groups[function] = group;
        return group;
    }

    private int AddGroup(LaunchFrame frame, SlotList slots, Func<int, object?> valueOf)
    {
        int group = frame.Begin(slots), first = frame.Groups[group].FirstSlot;
        for (int i = 0; i < slots.Slots.Length; i++)
        {
            if (slots.Slots[i].Kind != SlotKind.Data)
                frame.Objects[first + i] = StandIn(slots.Slots[i], valueOf(i));
            else if (slots.Slots[i].Type.IsPrimitive)
                AddNumber(frame, slots.Slots[i], frame.Groups[group].DataOffset + slots.Slots[i].Offset, valueOf(i));
        }

        frame.Complete(group);
        for (int i = 0; i < slots.Slots.Length; i++)
        {
            // A function whose group is not finished calls itself, and stays unusable.
            if (valueOf(i) is Site { Entry.Name: nameof(Shader.Function) } function
                && (groups.TryGetValue(function, out int? known) ? known : AddCaptures(frame, function, CodeOf(function))) is { } place)
            {
                (frame.Objects[first + i], frame.Places[first + i]) = (null, place);
            }
        }

        return group;
    }

    private void AddNumber(LaunchFrame frame, Slot slot, int offset, object? value)
    {
        int size = HostLayouts.SizeOf(slot.Type);
        byte[]? bytes = constants.TryGetValue(slot.Name, out string? text) ? Parse(slot, text) : Numbers.BytesOf(value, size);
        bytes?.CopyTo(frame.Arguments.Span[offset..]);
        numbers.Add((slot.Name, offset, size, bytes is not null));
    }

    private object StandIn(Slot slot, object? value) => slot.Kind switch
    {
        SlotKind.Buffer => UntypedBuffer.OfRank(ranks[slot.Name] = ranks.GetValueOrDefault(slot.Name, 1)),
        SlotKind.Image => UntypedImage.StandIn(slot.Type),
        SlotKind.Variable => new Variable<int>(),
        SlotKind.Table when value is ArrayValue { Elements: { } elements } => elements,
        _ => new Unusable(() => NeedsRun($"the value of '{slot.Name}'")),
    };
}
