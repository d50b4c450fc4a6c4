using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Passes;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Linking;

/// <summary>Links calls. A pure helper of scalars stays a function, so that generated source shows it; all others are inlined.</summary>
internal sealed class CallLinker(LinkContext context)
{
    // KernelDsl's wrappers of this many operations or fewer read better in place.
    private const int LongestWrapper = 6;

    private readonly ExportResolver exports = new(context);
    private readonly Dictionary<PortableFunction, List<(FunctionValue Instance, Function? Kept)>> functions = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<ConstantTable, SpanValue> tables = new(ReferenceEqualityComparer.Instance);

    public LinkValue External(ExternalCall call, LinkValue[] arguments, Frame caller) =>
        Call(exports.Exact(call, caller.Resolve(call.TypeArguments)), arguments, caller);

    public LinkValue Member(PortableType owner, string member, LinkValue[] arguments, Frame? caller) =>
        Call(exports.Fitting(owner, member, arguments, null, caller) ?? throw exports.Missing(owner, member), arguments, caller);

    public LinkValue Constrained(ConstrainedCall call, LinkValue[] arguments, Frame caller)
    {
        var owner = caller.Resolve(call.Owner);
        var found = exports.Fitting(owner, call.Member, arguments, caller.Resolve(call.ResultType), caller, call.Signature)
            ?? exports.Fitting(owner, Unchecked(call.Member), arguments, caller.Resolve(call.ResultType), caller, call.Signature);
        return Call(found ?? throw exports.Missing(owner, call.Member), arguments, caller);
    }

    /// <summary>A struct's operator. A checked one falls back on the plain one, as the interfaces of generic maths do.</summary>
    public LinkValue Operator(string member, bool isChecked, DataValue[] operands, Frame? caller) =>
        isChecked && exports.Fitting(operands[0].Type, "op_Checked" + member["op_".Length..], operands, null, caller) is { } found
            ? Call(found, operands, caller)
            : Member(operands[0].Type, member, operands, caller);

    public LinkValue Conversion(PortableType type, DataValue value, Frame? caller)
    {
        foreach (var owner in new[] { value.Type, type })
        {
            if ((exports.Fitting(owner, "op_Implicit", [value], type, caller) ?? exports.Fitting(owner, "op_Explicit", [value], type, caller)) is { } found)
                return Call(found, [value], caller);
        }

        throw exports.Missing(value.Type, $"conversion to {Leaves.NameOf(type)}");
    }

    /// <summary>One table however often its function is inlined.</summary>
    public SpanValue TableFor(ConstantTable table, PortableType element, Func<SpanValue> make) =>
        tables.TryGetValue(table, out var known) && known.Element == element ? known : tables[table] = make();

    public LinkValue Call(LinkValue callee, LinkValue[] arguments, Frame? caller)
    {
        if (callee is ChosenValue chosen)
            return context.Places.ForChosen(chosen, option => Call(option, arguments, caller));

        var function = Values.As<FunctionValue>(callee);
        if (function.BoundArguments.Count > 0 || Kept(function, caller) is not { } kept)
            return Inline(function, arguments, caller);

        Expression[] scalars = [.. arguments.Select(argument => context.Places.ReadData(argument).Scalars[0])];
        var resultType = Leaves.Substitute(function.Definition.ResultType, function.TypeArguments);
        return new DataValue(resultType, [context.Fix(Interpreter.Apply(new Call(kept, scalars), scalars))]);
    }

    public LinkValue Inline(FunctionValue function, LinkValue[] arguments, Frame? caller)
    {
        var position = context.Code.Position;
        var result = new StatementLinker(Enter(function, [.. function.BoundArguments, .. arguments], caller, isInlined: true)).Inline();
        context.Code.Position = position;
        return result;
    }

    private static string Unchecked(string member) => member.Replace("op_Checked", "op_", StringComparison.Ordinal);

    private static bool IsPure(IReadOnlyList<Statement> body)
    {
        bool pure = !Walk.Any(body, statement => statement is not (Declare or Assign or If or Loop or Break or Continue or Return or Scope or Leave));
        Walk.Expressions(body, node => pure &= node is not (Argument or Builtin or Load { Address.Memory: not TableMemory }));
        return pure;
    }

    private static bool IsWrapper(IReadOnlyList<Statement> body)
    {
        int operations = 0;
        Walk.Expressions(body, node => operations += node is Constant or Variable ? 0 : 1);
        return operations <= LongestWrapper && body.All(statement => statement is Declare or Return);
    }

    private Frame Enter(FunctionValue function, LinkValue[] arguments, Frame? caller, bool isInlined)
    {
        var definition = function.Definition;
        if (arguments.Length != definition.ParameterCount || function.TypeArguments.Count < definition.TypeParameterCount)
        {
            throw new InternalCompilerException($"{definition.Name} takes {definition.ParameterCount} arguments and {definition.TypeParameterCount} "
                + $"type arguments, and was given {arguments.Length} and {function.TypeArguments.Count}.");
        }

        var frame = new Frame(context, function, caller, isInlined);
        if (frame.Depth > CompilerLimits.CallDepth)
            throw context.Error($"Calls are nested more than {CompilerLimits.CallDepth} deep at {definition.Name}. A shader cannot be recursive: use a loop");
        if (caller is null)
            frame.MoveTo(definition.Position.Line);
        for (int i = 0; i < arguments.Length; i++)
            frame.Bind(i, arguments[i]);
        return frame;
    }

    private Function? Kept(FunctionValue function, Frame? caller)
    {
        if (!functions.TryGetValue(function.Definition, out var instances))
            functions[function.Definition] = instances = [];
        foreach (var (instance, known) in instances)
        {
            if (ReferenceEquals(instance.Captures, function.Captures) && instance.TypeArguments.SequenceEqual(function.TypeArguments))
                return known;
        }

        var kept = TryAsFunction(function, caller);
        instances.Add((function, kept));
        return kept;
    }

    private Function? TryAsFunction(FunctionValue function, Frame? caller)
    {
        var definition = function.Definition;
        if (Leaves.Substitute(definition.ResultType, function.TypeArguments) is not PrimitiveType { Kind: not Primitive.Void } result
            || definition.Body.Any(statement => statement is Result { Value: RefOf }))
        {
            return null;
        }

        var parameters = new Variable[definition.ParameterCount];
        var arguments = new LinkValue[parameters.Length];
        for (int i = 0; i < parameters.Length; i++)
        {
            if (definition.Locals[i].IsReference || function.ParameterType(i) is not PrimitiveType type)
                return null;
            parameters[i] = new Variable(definition.Locals[i].Name is "" or "this" ? "value" : definition.Locals[i].Name, type.Kind.Scalar());
            arguments[i] = new DataValue(type, [parameters[i]]);
        }

        bool abandoned = false;
        var outerTrial = context.AbandonTrial;
        context.AbandonTrial = () => abandoned = true;
        var body = context.Code.Collect(() =>
        {
            context.Code.Position = null;
            if (new StatementLinker(Enter(function, arguments, caller, isInlined: false)).Emit(definition.Body))
                context.Code.Add(new Return(Constant.Of(result.Kind.Scalar(), 0)));
        });
        context.AbandonTrial = outerTrial;

        return abandoned || !IsPure(body) || (function.IsBuiltIn && IsWrapper(body))
            ? null
            : new Function(definition.Name, parameters, result.Kind.Scalar(), Pipeline.Optimise(body, context.Target));
    }
}
