using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Linking;

/// <summary>One call that is being linked: its locals, and where it came from.</summary>
internal sealed class Frame(LinkContext context, FunctionValue function, Frame? caller, bool isInlined)
{
    private readonly LinkValue?[] locals = new LinkValue?[function.Definition.Locals.Count];
    private readonly bool[] changes = Mutations.Of(function.Definition);

    public LinkContext Context => context;

    public FunctionValue Function => function;

    public Frame? Caller => caller;

    public int Depth { get; } = (caller?.Depth ?? 0) + 1;

    public LinkValue this[int local] => locals[local]
        ?? throw new InternalCompilerException($"'{function.Definition.Locals[local].Name}' of {function.Definition.Name} is used before its declaration.");

    public PortableType Resolve(PortableType type) => Leaves.Substitute(type, function.TypeArguments);

    public PortableType[] Resolve(IReadOnlyList<PortableType> types) => [.. types.Select(Resolve)];

    /// <summary>Makes a line the position of what follows. KernelDsl's own code keeps the position of the user's call.</summary>
    public void MoveTo(int line)
    {
        string file = function.Definition.Position.File;
        if (!function.IsBuiltIn && line > 0 && (context.Code.Position is not { } now || now.Line != line || now.File != file))
            context.Code.Position = new SourcePosition(file, line);
    }

    public void Bind(int index, LinkValue? initial)
    {
        var local = function.Definition.Locals[index];
        var type = Resolve(local.Type);
        bool isParameter = index < function.Definition.ParameterCount;
        bool isTemporary = local.Name.Length == 0 || (isInlined && (function.IsBuiltIn || (isParameter && caller is not null)));
        string name = local.Name switch { "" => "t", "this" => "self", var given => given };

        var value = initial ?? Default(type);
        if (!local.IsReference)
            value = context.Places.Read(value);
        locals[index] = value switch
        {
            DataValue data when changes[index] => Storage.Local(context, name, data, isTemporary),
            DataValue data when local.Name.Length > 0 => Named(name, data, isTemporary),
            SpanValue or ChosenValue when changes[index] && type is HandleType { Kind: HandleKind.Span } && (value is SpanValue || !local.IsReference) =>
                context.Spans.Declare(name, type, value),
            SpanValue span when local.Name.Length > 0 && !function.IsBuiltIn => span with { Name = name },
            _ => value,
        };
    }

    public static LinkValue Default(PortableType type) => type switch
    {
        HandleType { Kind: HandleKind.Span } span => new SpanValue("default", span.Element, null, 0, 0),
        HandleType => new MissingValue(() => new ShaderCompilationException($"A {Leaves.NameOf(type)} must be given its value where it is declared.")),
        _ => Values.Zero(type),
    };

    private DataValue Named(string name, DataValue value, bool isTemporary)
    {
        var leaves = Leaves.Of(value.Type);
        if (leaves.Count != value.Scalars.Count)
            throw new InternalCompilerException($"'{name}' has {value.Scalars.Count} scalars for a {Leaves.NameOf(value.Type)}.");

        var scalars = new Expression[leaves.Count];
        for (int i = 0; i < scalars.Length; i++)
        {
            var scalar = value.Scalars[i];
            bool keeps = scalar is Constant or Argument or Variable { IsTemporary: false } || (isTemporary && scalar is Builtin or Variable { Name: not "t" });
            scalars[i] = keeps ? scalar : context.Name(name + leaves[i].Path, scalar, isTemporary);
        }

        return value with { Scalars = scalars };
    }
}
