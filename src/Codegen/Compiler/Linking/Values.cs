using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Linking;

/// <summary>Operations on link values that emit no code.</summary>
internal static class Values
{
    public static DataValue Zero(PortableType type) => new(type, [.. Leaves.Of(type).Select(leaf => Constant.Of(leaf.Kind.Scalar(), 0))]);

    public static PortableType TypeOf(LinkValue value) => value switch
    {
        DataValue data => data.Type,
        Place place => place.Type,
        BufferValue buffer => new HandleType(HandleKind.Buffer, buffer.Layout.Type),
        ImageValue image => new HandleType(HandleKind.Image, image.Texel),
        SpanValue span => new HandleType(HandleKind.Span, span.Element),
        HostVariableValue variable => new HandleType(HandleKind.Variable, variable.Layout.Type),
        FunctionValue function => new HandleType(HandleKind.Function, Leaves.Substitute(function.Definition.ResultType, function.TypeArguments)),
        ChosenValue chosen => TypeOf(chosen.Options[0]),
        _ => throw Unexpected(value, "a typed value"),
    };

    public static T As<T>(LinkValue value)
        where T : LinkValue => value as T ?? throw Unexpected(value, typeof(T).Name);

    public static Exception Unexpected(LinkValue value, string wanted) =>
        value is MissingValue missing ? missing.Error() : new InternalCompilerException($"The linker wanted {wanted}, and had {value.GetType().Name}.");

    public static LinkValue Field(LinkValue target, string name)
    {
        int start = 0;
        foreach (var field in (TypeOf(target) as StructType)?.Fields ?? [])
        {
            if (field.Name == name)
                return Part(target, field.Type, start);
            start += Leaves.Count(field.Type);
        }

        throw new ShaderCompilationException(
            $"{Leaves.NameOf(TypeOf(target))} has no field '{name}' any more. Rebuild the project that holds this shader against it.");
    }

    /// <summary>The leaves of a type that start at a given leaf.</summary>
    public static LinkValue Part(LinkValue whole, PortableType type, int start)
    {
        int count = Leaves.Count(type);
        switch (whole)
        {
            case DataValue data:
                var scalars = new Expression[count];
                for (int i = 0; i < count; i++)
                    scalars[i] = data.Scalars[start + i];
                return new DataValue(type, scalars);
            case ChosenValue chosen:
                return chosen with { Options = [.. chosen.Options.Select(option => Part(option, type, start))] };
            default:
                return new CellPlace(type, As<CellPlace>(whole).Cells[start..(start + count)]);
        }
    }

    /// <summary>The same value with each run-time scalar that it depends on replaced.</summary>
    public static LinkValue Map(LinkValue value, Func<Expression, Expression> replace) => value switch
    {
        DataValue data => data with { Scalars = [.. data.Scalars.Select(replace)] },
        CellPlace place => place with { Cells = [.. place.Cells.Select(cell => Map(cell, replace))] },
        SpanValue span => span with
        {
            Start = replace(span.Start),
            Length = replace(span.Length),
            Source = span.Source is InlineArraySource inline ? new InlineArraySource(Map(inline.Array, replace)) : span.Source,
        },
        ChosenValue chosen => new ChosenValue(replace(chosen.Selector), [.. chosen.Options.Select(option => Map(option, replace))]),
        FunctionValue function => function with { BoundArguments = [.. function.BoundArguments.Select(bound => Map(bound, replace))] },
        _ => value,
    };

    /// <summary>A scalar property of a value that may be chosen at run time.</summary>
    public static Expression Property(LinkValue value, Func<LinkValue, Expression> property)
    {
        if (value is not ChosenValue chosen)
            return property(value);
        var result = Property(chosen.Options[^1], property);
        for (int i = chosen.Options.Length - 2; i >= 0; i--)
            result = Ops.Select(chosen.Selector.EqualTo(i), Property(chosen.Options[i], property), result);
        return result;
    }

    private static Cell Map(Cell cell, Func<Expression, Expression> replace) => cell switch
    {
        ValueCell held => held with { Value = replace(held.Value) },
        MemoryCell stored => stored with { Index = replace(stored.Index) },
        _ => cell,
    };
}
