using System.Globalization;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.SpirV;

/// <summary>Declares each type and constant once, on first use, with the capability that it needs.</summary>
internal sealed class TypeTable(SpirVModule module)
{
    private static readonly string[] NumberNames = ["sbyte", "byte", "short", "ushort", "int", "uint", "long", "ulong", "float", "double"];

    private readonly Id[] numbers = new Id[NumberNames.Length];
    private readonly Dictionary<Constant, Id> constants = [];
    private readonly Dictionary<string, Id> composites = [];

    public Id Void => Once("void", Op.TypeVoid);

    public Id Int => Of(StorageType.Int32);

    public Id Of(ScalarType type) => type == ScalarType.Bool ? Once("bool", Op.TypeBool) : Of(type.Storage());

    public Id Of(StorageType type)
    {
        ref var id = ref numbers[(int)type];
        if (id.Exists)
            return id;

        int bits = type.Size() * 8;
        bool isFloat = type.Value().IsFloat();
        if (bits != 32)
        {
            module.Require(bits switch
            {
                8 => Capability.StorageBuffer8BitAccess,
                16 => Capability.StorageBuffer16BitAccess,
                _ => isFloat ? Capability.Float64 : Capability.Int64,
            });
        }

        bool signed = type is StorageType.Int8 or StorageType.Int16 or StorageType.Int32 or StorageType.Int64;
        string name = NumberNames[(int)type];
        return id = isFloat ? module.Define(Op.TypeFloat, default, name, bits) : module.Define(Op.TypeInt, default, name, bits, signed ? 1 : 0);
    }

    /// <summary>A vector, or with a width of 1 the number itself.</summary>
    public Id Of(StorageType type, int width) =>
        width == 1 ? Of(type) : Once(NumberNames[(int)type] + (char)('0' + width), Op.TypeVector, Of(type), width);

    public Id Pointer(StorageClass storage, Id target) => Once($"{Prefix(storage)}_{Label(target)}_ptr", Op.TypePointer, storage, target);

    public Id Pair(Id member) => Once(Label(member) + "_pair", Op.TypeStruct, member, member);

    public Id Function(Id result, ReadOnlySpan<Id> parameters)
    {
        string name = "function_" + Label(result);
        var operands = new Operand[parameters.Length + 1];
        operands[0] = result;
        for (int i = 0; i < parameters.Length; i++)
        {
            name += "_" + Label(parameters[i]);
            operands[i + 1] = parameters[i];
        }

        return Once(name, Op.TypeFunction, operands);
    }

    /// <summary>An array without a stride, which only buffers may have.</summary>
    public Id Array(Id element, int length) =>
        Once($"{Label(element)}_x{length.ToString(CultureInfo.InvariantCulture)}", Op.TypeArray, element, Constant(length));

    public Id Constant(int value) => Constant(Ir.Constant.Of(ScalarType.Int32, value));

    public Id Constant(Constant value)
    {
        if (!constants.TryGetValue(value, out var id))
        {
            constants[value] = id = value.Type == ScalarType.Bool
                ? module.Define(value.IsTrue ? Op.ConstantTrue : Op.ConstantFalse, Of(value.Type), value.IsTrue ? "true" : "false")
                : module.Define(Op.Constant, Of(value.Type), "constant", value);
        }

        return id;
    }

    /// <summary>The type of the given name, which must tell it from every other type.</summary>
    public Id Once(string name, Op op, params ReadOnlySpan<Operand> operands)
    {
        if (!composites.TryGetValue(name, out var id))
            composites[name] = id = module.Define(op, default, name, operands.ToArray());
        return id;
    }

    private static string Prefix(StorageClass storage) => storage switch
    {
        StorageClass.UniformConstant => "uniform",
        StorageClass.Input => "input",
        StorageClass.Workgroup => "shared",
        StorageClass.Private => "private",
        StorageClass.Function => "local",
        StorageClass.PushConstant => "push",
        _ => "buffer",
    };

    private string? Label(Id type) => module.Labels[(int)type.Number];
}
