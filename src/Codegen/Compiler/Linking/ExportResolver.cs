using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Linking;

/// <summary>Finds the functions that other modules export.</summary>
internal sealed class ExportResolver(LinkContext context)
{
    private const string CoreLibrary = "System.Private.CoreLib";

    private readonly Dictionary<PortableModule, IReadOnlyList<LinkValue>> captures = new(ReferenceEqualityComparer.Instance);

    public FunctionValue Exact(ExternalCall call, PortableType[] typeArguments)
    {
        foreach (var found in context.Host.FindExports(call.Assembly, call.Owner, call.Member))
        {
            if (found.Export.Signature == call.Signature)
                return Instantiate(found, call.Assembly, typeArguments);
        }

        throw context.Error($"The {call.Assembly} that is loaded has no shader code for {call.Owner}.{call.Member}({call.Signature}). "
            + "Run with the version that this shader was built against, or rebuild it");
    }

    /// <summary>The overload that takes these arguments, and gives <paramref name="result"/> if that is not null.</summary>
    public FunctionValue? Fitting(PortableType owner, string member, LinkValue[] arguments, PortableType? result, Frame? caller, string signature = "")
    {
        string name = Leaves.NameOf(owner), assembly = (owner as StructType)?.Name.Assembly ?? CoreLibrary;

        // A struct that is used as a type argument brings its members along in the module that uses it.
        for (var frame = caller; frame is not null; frame = frame.Caller)
        {
            foreach (var export in Candidates(frame.Function.IsBuiltIn ? [] : frame.Function.Module.Exports, export => export))
            {
                if (Infer(frame.Function.Module.Functions[export.Function]) is { } inferred)
                    return frame.Function with { Function = export.Function, TypeArguments = inferred, BoundArguments = [] };
            }
        }

        // An overload that needs no inference is the more specific.
        foreach (var found in Candidates(context.Host.FindExports(assembly, name, member), found => found.Export)
            .ThenBy(found => found.Module.Functions[found.Export.Function].TypeParameterCount))
        {
            if (Infer(found.Module.Functions[found.Export.Function]) is { } inferred)
                return Instantiate(found, assembly, inferred);
        }

        return null;

        // An explicit implementation comes before a public member, as in C#.
        IOrderedEnumerable<T> Candidates<T>(IEnumerable<T> all, Func<T, Export> exportOf) => all
            .Where(item => exportOf(item) is var export && export.Member == member && export.Owner == name && Signatures.Admits(export.Signature, signature))
            .OrderByDescending(item => Signatures.IsExplicit(exportOf(item).Signature));

        PortableType[]? Infer(PortableFunction function)
        {
            var inferred = new PortableType?[function.TypeParameterCount];
            var given = (owner as StructType)?.TypeArguments ?? [];
            for (int i = 0; i < Math.Min(given.Count, inferred.Length); i++)
                inferred[i] = given[i];

            bool fits = function.ParameterCount == arguments.Length && (result is null || Unify(function.ResultType, result, inferred));
            for (int i = 0; fits && i < arguments.Length; i++)
                fits = Unify(function.Locals[i].Type, Values.TypeOf(arguments[i]), inferred);
            return fits && !inferred.Contains(null) ? Array.ConvertAll(inferred, type => type!) : null;
        }
    }

    public ShaderCompilationException Missing(PortableType owner, string member) => context.Error(
        $"The shader needs the {member} of {Leaves.NameOf(owner)}, which has no shader code. If the type is yours, mark it [ShaderFunction]");

    private static bool Unify(PortableType pattern, PortableType actual, PortableType?[] inferred) => (pattern, actual) switch
    {
        (TypeParameter parameter, _) => (inferred[parameter.Index] ??= actual) == actual,
        (HandleType a, HandleType b) => a.Kind == b.Kind && Unify(a.Element, b.Element, inferred),
        (StructType a, StructType b) => a.Name.FullName == b.Name.FullName
            && a.TypeArguments.Zip(b.TypeArguments).All(pair => Unify(pair.First, pair.Second, inferred)),
        _ => pattern == actual,
    };

    private FunctionValue Instantiate(ExportedFunction found, string assembly, PortableType[] typeArguments)
    {
        if (!captures.TryGetValue(found.Module, out var values))
            captures[found.Module] = values = found.Module.Captures.Count == 0 ? [] : context.Host.CapturesOf(found.Module);
        return new FunctionValue(found.Module, found.Export.Function, typeArguments, values)
        {
            IsBuiltIn = assembly is "KernelDsl.Dsl" or "KernelDsl.Fft" || found.Export.Owner.StartsWith("System.", StringComparison.Ordinal),
        };
    }
}
