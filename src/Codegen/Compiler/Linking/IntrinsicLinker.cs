using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Linking;

/// <summary>Gives each name in <see cref="Intrinsics"/> its meaning.</summary>
internal static class IntrinsicLinker
{
    public static LinkValue Apply(Frame frame, IntrinsicCall call, LinkValue[] arguments)
    {
        var (context, code) = (frame.Context, frame.Context.Code);
        var type = frame.Resolve(call.ResultType);
        return call.Name switch
        {
            Intrinsics.Length => Of(Indexing.Length(Value(0))),
            Intrinsics.BufferSize => Of(Indexing.Size(context, Value(0), Scalar(1))),
            Intrinsics.Slice => Indexing.Slice(context, Value(0), Scalar(1), arguments.Length > 2 ? Scalar(2) : null),
            Intrinsics.SpanPrecedes => Of(Indexing.Precedes(Value(0), Value(1))),
            Intrinsics.StackAlloc or Intrinsics.Shared => Allocate(context, call, ((HandleType)type).Element, Scalar(0)),
            Intrinsics.InlineSpan => InlineSpan(arguments[0]),
            Intrinsics.VariableValue => VariableValue(context, arguments[0]),
            Intrinsics.GlobalId => Axes(KernelBuilder.GlobalId),
            Intrinsics.LocalId => Axes(axis => code.WorkgroupSize[axis] == 1 ? 0 : KernelBuilder.LocalId(axis)),
            Intrinsics.WorkgroupId => Axes(KernelBuilder.WorkgroupId),
            Intrinsics.WorkgroupCount => Axes(KernelBuilder.WorkgroupCount),
            Intrinsics.WorkgroupSize => Axes(axis => code.WorkgroupSize[axis]),
            Intrinsics.LocalIndex => Of(new Builtin(BuiltinKind.LocalIndex)),
            Intrinsics.SubgroupSize => Of(new Builtin(BuiltinKind.SubgroupSize)),
            Intrinsics.SubgroupLane => Of(new Builtin(BuiltinKind.SubgroupLane)),
            Intrinsics.Barrier => Do(new WorkgroupBarrier()),
            Intrinsics.WorkgroupFence or Intrinsics.DeviceFence => Do(new Fence(call.Name == Intrinsics.DeviceFence)),
            Intrinsics.Constant => Bake(context, Data(0)),
            Intrinsics.Print => PrintLinker.Print(context, call.Texts, [.. arguments.Select(context.Places.ReadData)]),
            Intrinsics.Require => Require(context, Scalar(0), call.Texts.Count > 0 ? call.Texts[0] : "An argument is not valid."),
            Intrinsics.SameType => Of(frame.Resolve(call.TypeArguments[0]) == frame.Resolve(call.TypeArguments[1])),
            Intrinsics.Bitcast => Casts.Reinterpret(context, type, Data(0)),
            Intrinsics.Convert or Intrinsics.ConvertChecked => Casts.Apply(context, type, Data(0), call.Name == Intrinsics.ConvertChecked, frame),
            Intrinsics.FusesMultiplyAdd => Of(context.Target.FusesMultiplyAdd),
            Intrinsics.FastMath => Of(code.FastMath),
            Intrinsics.Approximates => Of(code.FastMath && !context.Target.IsSimd),
            Intrinsics.IsSimd => Of(context.Target.IsSimd),
            _ when Suffix(Intrinsics.Image) is not null =>
                context.Images.Apply(call.Name, type, Value(0), [.. arguments.Skip(1).Select(context.Places.ReadData)], frame),
            _ when Suffix(Intrinsics.Native) is { } name => Of(Native(name, [.. Enumerable.Range(0, arguments.Length).Select(Scalar)])),
            _ when Suffix(Intrinsics.Atomic) is { } name =>
                CooperationLinker.Atomic(context, name, arguments[0], Data(1), arguments.Length > 2 ? Data(2) : null, type),
            _ when Suffix("Subgroup") is { } name => CooperationLinker.Subgroup(context, name, Data(0), arguments.Length > 1 ? Scalar(1) : null),
            _ => throw context.Error($"This version of KernelDsl does not know the operation '{call.Name}'. Update the KernelDsl package"),
        };

        LinkValue Value(int index) => context.Places.Read(arguments[index]);
        DataValue Data(int index) => context.Places.ReadData(arguments[index]);
        Expression Scalar(int index) => Data(index).Scalars[0];
        DataValue Of(Expression scalar) => new(type, [context.Fix(scalar)]);
        DataValue Axes(Func<int, Expression> along) => new(type, [along(0), along(1), along(2)]);
        string? Suffix(string prefix) => call.Name.StartsWith(prefix, StringComparison.Ordinal) ? call.Name[prefix.Length..] : null;

        DataValue Do(Statement statement)
        {
            code.Add(statement);
            return DataValue.Void;
        }
    }

    private static Expression Native(string name, Expression[] operands) => operands.Length switch
    {
        1 => Ops.Unary(Enum.Parse<UnaryOperator>(name), operands[0]),
        2 => Ops.Binary(Enum.Parse<BinaryOperator>(name), operands[0], operands[1]),
        _ => Interpreter.Apply(new MultiplyAdd(operands[0], operands[1], operands[2]), operands),
    };

    private static DataValue Bake(LinkContext context, DataValue value)
    {
        context.HasBaked = true;
        return value with { Scalars = [.. value.Scalars.Select(scalar => context.Bake(scalar, "The value of Shader.Constant"))] };
    }

    private static DataValue Require(LinkContext context, Expression condition, string message)
    {
        if (context.IsChecked)
            context.Require(condition, FaultKind.InvalidArgument, message);
        return DataValue.Void;
    }

    private static LinkValue VariableValue(LinkContext context, LinkValue source)
    {
        if (source is ChosenValue chosen)
            return context.Places.ForChosen(chosen, option => VariableValue(context, option));
        var variable = Values.As<HostVariableValue>(source);
        return context.Places.Read(Storage.BufferElement(variable.Layout, variable.Memory, 0, isChecked: false));
    }

    private static SpanValue InlineSpan(LinkValue array)
    {
        var type = (StructType)Values.TypeOf(array);
        return new SpanValue(Leaves.NameOf(type), type.Fields[0].Type, new InlineArraySource(array), 0, type.InlineLength);
    }

    private static SpanValue Allocate(LinkContext context, IntrinsicCall call, PortableType element, Expression length)
    {
        bool isShared = call.Name == Intrinsics.Shared;
        string what = isShared ? "Workgroup.Shared" : "stackalloc";
        string name = call.Texts is [{ Length: > 0 } given, ..] ? given : isShared ? "shared" : "stack";
        int count = (int)context.Bake(length, $"The length of {what}").Integer;
        long bytes = (long)count * Leaves.Of(element).Sum(leaf => leaf.Kind.Scalar().Size());
        int limit = isShared ? context.Target.MaxSharedBytes : CompilerLimits.PrivateBytes;
        if (count < 0)
            throw context.Error(FormattableString.Invariant($"The length of {what} is {count}, and must not be negative"));
        if (bytes > limit)
        {
            throw context.Error($"'{name}' takes {bytes} bytes, at 4 or 8 for each field, and {what} may take {limit} on {context.Target.Name}. "
                + "Use fewer elements, or a buffer");
        }

        var source = Storage.Arrays(name, element, count, (arrayName, type, size, _) =>
        {
            if (isShared)
                return new SharedMemory(arrayName, type, size);
            var array = new PrivateMemory(arrayName, type, size);
            context.Code.For("i", 0, size, 1, i => context.Code.Store(array.At(i), 0));
            return array;
        });
        return new SpanValue(name, element, source, 0, count);
    }
}
