using System.Globalization;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;
using ILGPU;
using ILGPU.Backends.PTX;
using ILGPU.IR;
using ILGPU.IR.Intrinsics;
using ILGPU.IR.Values;
using Registers = ILGPU.Backends.RegisterAllocator<ILGPU.Backends.PTX.PTXRegisterKind>;

namespace KernelDsl.Codegen.Emit.Ilgpu;

/// <summary>Teaches ILGPU's PTX back end to write the template of each method that has a <see cref="PtxAttribute"/>.</summary>
internal static class PtxTemplates
{
    private static readonly MethodInfo[] Methods =
        [.. typeof(Arithmetic).GetMethods().Concat(typeof(Machine).GetMethods()).Where(method => method.IsDefined(typeof(PtxAttribute)))];

    public static void Register(Context.Builder builder, bool fastMath)
    {
        var writer = new PTXIntrinsic(typeof(PtxTemplates), fastMath ? nameof(WriteFast) : nameof(WriteExact), IntrinsicImplementationMode.GenerateCode);
        foreach (var method in Methods)
            builder.GetIntrinsicManager().RegisterMethod(method, writer);
    }

    private static void WriteExact(PTXBackend backend, PTXCodeGenerator generator, Value call) => Write(generator, (MethodCall)call, false);

    private static void WriteFast(PTXBackend backend, PTXCodeGenerator generator, Value call) => Write(generator, (MethodCall)call, true);

    private static void Write(PTXCodeGenerator generator, MethodCall call, bool fastMath)
    {
        var method = call.Target.Source!;
        var (ptx, types) = (method.GetCustomAttribute<PtxAttribute>()!, method.GetGenericArguments());
        string type = types.Length > 0 ? NameOf(types[0]) : "";
        string template = (fastMath && type == "f32" ? ptx.Fast : null) ?? (type.StartsWith('f') ? ptx.Real : null) ?? ptx.Template;
        if (!template.Contains(' ') && call.Count > 0)
            template += " $r" + string.Concat(Enumerable.Range(0, call.Count).Select(i => ", $" + (char)('0' + i)));

        var line = new StringBuilder("\t");
        for (int i = 0; i < template.Length; i++)
        {
            line.Append(template[i] != '$' ? template[i].ToString() : template[++i] switch
            {
                't' => type,
                'b' => "b" + type[1..],
                's' => type.Replace('u', 's'),
                'u' => type.Replace('s', 'u'),
                'd' => NameOf(types[1]),
                'r' => NameOf(generator.Allocate(call)),
                var digit => Operand(generator, call, digit - '0', allowsImmediate: template[0] == '.' || IsSecondSource(template, digit)),
            });
        }

        generator.Builder.Append(line.Replace("; ", ";\n\t")).Append(";\n");
    }

    // Not every instruction takes a literal everywhere, and the assembler folds the moves.
    private static bool IsSecondSource(string template, char digit) => digit == '1' && !template.Contains('[');

    private static string Operand(PTXCodeGenerator generator, MethodCall call, int index, bool allowsImmediate)
    {
        var register = generator.LoadPrimitive(call[index]);
        var type = call.Target.Source!.GetParameters()[index].ParameterType;
        if (register is not Registers.ConstantRegister { Value: var constant })
            return NameOf(register);
        if (type.IsEnum)
            return Enum.GetName(type, constant.Int32Value)!.ToLowerInvariant().Replace("volatile", "volatile.", StringComparison.Ordinal);
        return allowsImmediate && type != typeof(bool) ? Literal(constant, type) : NameOf(generator.EnsureHardwareRegister(register));
    }

    private static string Literal(PrimitiveValue constant, Type type) => Type.GetTypeCode(type) switch
    {
        TypeCode.Single => "0f" + Unsafe.BitCast<float, uint>(constant.Float32Value).ToString("X8", CultureInfo.InvariantCulture),
        TypeCode.Double => "0d" + Unsafe.BitCast<double, ulong>(constant.Float64Value).ToString("X16", CultureInfo.InvariantCulture),
        TypeCode.Int32 => constant.Int32Value.ToString(CultureInfo.InvariantCulture),
        TypeCode.UInt32 => constant.UInt32Value.ToString(CultureInfo.InvariantCulture),
        _ => constant.UInt64Value.ToString(CultureInfo.InvariantCulture),
    };

    private static string NameOf(Registers.Register register) => register is Registers.CompoundRegister vector
        ? $"{{{string.Join(", ", vector.Children.Select(NameOf))}}}"
        : "%" + PTXRegisterAllocator.GetStringRepresentation((Registers.HardwareRegister)register);

    private static string NameOf(Type type) => Type.GetTypeCode(type) switch
    {
        TypeCode.SByte => "s8",
        TypeCode.Byte => "u8",
        TypeCode.Int16 => "s16",
        TypeCode.UInt16 => "u16",
        TypeCode.Int32 => "s32",
        TypeCode.UInt32 => "u32",
        TypeCode.Int64 => "s64",
        TypeCode.UInt64 => "u64",
        TypeCode.Single => "f32",
        _ => "f64",
    };
}
