using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using KernelDsl.Codegen.Portable;
using KernelDsl.Embedding;

namespace KernelDsl.Runtime;

/// <summary>Converts between the running program's types and the portable IR's.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "The generator roots the fields of the structs and closures that shaders use.")]
[UnconditionalSuppressMessage("Trimming", "IL2055", Justification = "The shader names this type, so the program has it.")]
[UnconditionalSuppressMessage("AOT", "IL3050", Justification = "The shader names this type, so the program has it.")]
internal static class HostTypes
{
    private const BindingFlags Instance = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    // In the order of Primitive.
    private static readonly Type[] Primitives =
    [
        typeof(void), typeof(bool), typeof(sbyte), typeof(byte), typeof(short), typeof(ushort),
        typeof(int), typeof(uint), typeof(long), typeof(ulong), typeof(float), typeof(double),
    ];

    public static FieldInfo[] FieldsOf(Type type) => type.GetFields(Instance);

    public static Primitive? PrimitiveOf(Type type)
    {
        var plain = type.IsEnum ? type.GetEnumUnderlyingType() : type;
        int index = Array.IndexOf(Primitives, plain == typeof(char) ? typeof(ushort) : plain);
        return index < 0 ? null : (Primitive)index;
    }

    /// <summary>Whether it is a number, or a struct of nothing but numbers.</summary>
    public static bool IsData(Type type) => PrimitiveOf(type) is not null
        || (type.IsValueType && !type.IsPrimitive && !type.IsByRefLike && Nullable.GetUnderlyingType(type) is null
            && Array.TrueForAll(FieldsOf(type), field => IsData(field.FieldType)));

    public static HandleKind? HandleKindOf(Type type)
    {
        var definition = type.IsGenericType ? type.GetGenericTypeDefinition() : null;
        return definition == typeof(Buffer<>) ? HandleKind.Buffer
            : definition is not null && type.IsAssignableTo(typeof(IImage)) ? HandleKind.Image
            : definition == typeof(Variable<>) ? HandleKind.Variable
            : type.IsAssignableTo(typeof(Delegate)) ? HandleKind.Function
            : null;
    }

    public static PortableType ToPortable(Type type) => IsData(type) ? Convert(type) : throw NotData(type);

    /// <summary>A generic method may have type arguments that its shader never touches. Those that no shader could use become void.</summary>
    public static PortableType ToTypeArgument(Type type) => HandleKindOf(type) switch
    {
        HandleKind.Function => new HandleType(HandleKind.Function, ToTypeArgument(type.GetMethod("Invoke")?.ReturnType ?? typeof(void))),
        { } kind => new HandleType(kind, ToTypeArgument(type.GenericTypeArguments[0])),
        _ => IsData(type) ? Convert(type) : new PrimitiveType(Primitive.Void),
    };

    public static Type ToHost(TypeName name, IReadOnlyList<PortableType> arguments, Type[] typeArguments, PortableModule module)
    {
        var definition = EmbeddedIr.ResolveType(name, module);
        return arguments.Count == 0 ? definition : definition.MakeGenericType([.. arguments.Select(argument => argument switch
        {
            TypeParameter parameter => typeArguments[parameter.Index],
            PrimitiveType primitive => Primitives[(int)primitive.Kind],
            StructType composite => ToHost(composite.Name, composite.TypeArguments, typeArguments, module),
            _ => throw new ShaderCompilationException($"A shader cannot read a static of {name.FullName} with these type arguments. Copy it to a local."),
        })]);
    }

    public static ShaderCompilationException NotData(Type type) =>
        new($"A shader cannot use a value of type {type}. Use numbers, structs of numbers, buffers, variables and shader functions.");

    private static PortableType Convert(Type type, int fixedLength = 0)
    {
        if (PrimitiveOf(type) is { } primitive)
            return new PrimitiveType(primitive);
        var definition = type.IsGenericType ? type.GetGenericTypeDefinition() : type;
        var fields = FieldsOf(type);

        // Only a struct of one field can be an inline array, and reading attributes is slow.
        bool mayRepeat = fields.Length == 1 && fixedLength == 0;
        return new StructType(
            new TypeName(definition.FullName!, definition.Assembly.GetName().Name!),
            Array.ConvertAll(type.GenericTypeArguments, ToTypeArgument),
            Array.ConvertAll(fields, field => new StructField(field.Name, Convert(field.FieldType, FixedLengthOf(field)))),
            mayRepeat ? type.GetCustomAttribute<InlineArrayAttribute>()?.Length ?? 0 : fixedLength);
    }

    private static int FixedLengthOf(FieldInfo field) =>
        field.FieldType.IsNested ? field.GetCustomAttribute<FixedBufferAttribute>()?.Length ?? 0 : 0;
}
