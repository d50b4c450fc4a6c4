using System.Reflection;
using System.Reflection.Emit;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.Ilgpu;

/// <summary>Writes the IL of expressions. None branches, so the stack is empty at every label.</summary>
internal sealed class ValueWriter(ILGenerator il, Int3 workgroupSize)
{
    private static readonly Dictionary<string, MethodInfo> Methods = typeof(Arithmetic).GetMethods().Concat(typeof(Machine).GetMethods())
        .Where(method => method.IsStatic).ToDictionary(method => method.Name);

    private readonly Dictionary<Variable, LocalBuilder> locals = [];

    /// <summary>The parameter that holds each argument.</summary>
    public Dictionary<Argument, short> Parameters { get; } = [];

    /// <summary>The address of the arguments, if they are not parameters.</summary>
    public Variable? ArgumentBlock { get; set; }

    /// <summary>Where each memory starts.</summary>
    public Dictionary<Memory, (Space Space, Expression Start)> Places { get; } = [];

    public static Type TypeOf(ScalarType type) => type == ScalarType.Bool ? typeof(bool) : TypeOf(type.Storage());

    public static Type TypeOf(StorageType type) => type switch
    {
        StorageType.Int8 => typeof(sbyte),
        StorageType.UInt8 => typeof(byte),
        StorageType.Int16 => typeof(short),
        StorageType.UInt16 => typeof(ushort),
        StorageType.Int32 => typeof(int),
        StorageType.UInt32 => typeof(uint),
        StorageType.Int64 => typeof(long),
        StorageType.UInt64 => typeof(ulong),
        StorageType.Float32 => typeof(float),
        _ => typeof(double),
    };

    /// <summary>Calls a method of <see cref="Arithmetic"/> or <see cref="Machine"/>, with as many of the types as it takes.</summary>
    public void Call(string name, params Type[] types)
    {
        var method = Methods[name];
        il.Emit(OpCodes.Call, method.IsGenericMethod ? method.MakeGenericMethod(types) : method);
    }

    /// <summary>Pops a value into a variable.</summary>
    public void Set(Variable variable)
    {
        if (!locals.TryGetValue(variable, out var local))
            locals[variable] = local = il.DeclareLocal(TypeOf(variable.Type));
        il.Emit(OpCodes.Stloc, local);
    }

    /// <summary>Pops a value into a new variable.</summary>
    public Variable Keep(ScalarType type)
    {
        var variable = new Variable("kept", type);
        Set(variable);
        return variable;
    }

    public Variable Evaluate(Expression value)
    {
        Push(value);
        return Keep(value.Type);
    }

    public Expression AddressOf(Address address) =>
        Places[address.Memory].Start + address.Index.ConvertTo(ScalarType.Int64) * Wide((long)address.Stride * address.Type.Size())
        + Wide((long)address.Offset * address.Type.Size());

    /// <summary>Pushes the space and the address.</summary>
    public void Push(Space space, Expression address)
    {
        il.Emit(OpCodes.Ldc_I4, (int)space);
        Push(address);
    }

    public void Push(Expression value)
    {
        CompilerLimits.EnsureStack();
        switch (value)
        {
            case Constant constant:
                Push(constant);
                break;
            case Variable variable:
                il.Emit(OpCodes.Ldloc, locals[variable]);
                break;
            case Argument argument when ArgumentBlock is not null:
                Push(Space.Global, ArgumentBlock + argument.Offset);
                Call(nameof(Machine.Load), TypeOf(value.Type), TypeOf(value.Type));
                break;
            case Argument argument:
                il.Emit(OpCodes.Ldarg, Parameters[argument]);
                break;
            case Builtin builtin:
                Push(builtin);
                break;
            case Load { Address: var address }:
                Push(Places[address.Memory].Space, AddressOf(address));
                Call(nameof(Machine.Load), TypeOf(address.Type), TypeOf(value.Type));
                break;
            case Select { Type: ScalarType.Bool } choice:
                var condition = Evaluate(choice.Condition);
                Push((condition & choice.WhenTrue) | (!condition & choice.WhenFalse));
                break;
            case Select choice:
                Apply(nameof(Arithmetic.Select), [choice.WhenTrue, choice.WhenFalse, choice.Condition]);
                break;
            case Binary { Left.Type: ScalarType.Bool, Operator: BinaryOperator.Equal or BinaryOperator.NotEqual } test:
                var differs = new Binary(BinaryOperator.Xor, test.Left, test.Right);
                Push(test.Operator == BinaryOperator.Equal ? new Unary(UnaryOperator.Not, differs) : differs);
                break;
            case Conversion or Bitcast:
                var operand = Walk.Operands(value)[0];
                Push(operand);
                if (value is Bitcast || value.Type.Size() != operand.Type.Size() || value.Type.IsFloat() != operand.Type.IsFloat())
                    Call(NameOf(value), TypeOf(operand.Type), TypeOf(value.Type));
                break;
            default:
                Apply(NameOf(value), Walk.Operands(value));
                break;
        }
    }

    private static Constant Wide(long value) => Constant.Of(ScalarType.Int64, value);

    private static string NameOf(Expression value) => value switch
    {
        Unary e => (e.Type == ScalarType.Bool ? "Logical" : "") + e.Operator,
        Binary e => (e.Left.Type == ScalarType.Bool ? "Logical" : "") + e.Operator,
        MultiplyAdd => nameof(Arithmetic.MultiplyAdd),
        Bitcast => nameof(Arithmetic.Bitcast),
        Conversion { Type: ScalarType.Float64, Operand.Type: ScalarType.Float32 } => nameof(Arithmetic.Convert),
        Conversion e when e.Type.IsFloat() => nameof(Arithmetic.ConvertRounding),
        Conversion e => e.Operand.Type.IsFloat() ? nameof(Arithmetic.ConvertToInteger) : nameof(Arithmetic.Convert),
        _ => throw new InternalCompilerException($"ILGPU has no form of {value}."),
    };

    private void Apply(string name, Expression[] operands)
    {
        foreach (var operand in operands)
            Push(operand);
        Call(name, TypeOf(operands[0].Type));
    }

    private void Push(Constant constant)
    {
        if (constant.Type.IsFloat() && double.IsNaN(constant.Real))
            Push(new Bitcast(constant.Type, new Constant(constant.Type.Unsigned(), constant.Bits))); // A float literal may lose its payload.
        else if (constant.Type == ScalarType.Float32)
            il.Emit(OpCodes.Ldc_R4, (float)constant.Real);
        else if (constant.Type == ScalarType.Float64)
            il.Emit(OpCodes.Ldc_R8, constant.Real);
        else if (constant.Type.IsWide())
            il.Emit(OpCodes.Ldc_I8, (long)constant.Bits);
        else
            il.Emit(OpCodes.Ldc_I4, (int)constant.Bits);
    }

    private void Push(Builtin builtin)
    {
        if (builtin.Kind == BuiltinKind.GlobalId)
        {
            Push(KernelBuilder.WorkgroupId(builtin.Axis) * workgroupSize[builtin.Axis] + KernelBuilder.LocalId(builtin.Axis));
        }
        else if (builtin.Kind == BuiltinKind.LocalIndex)
        {
            Push(LocalIndex.FromAxes(workgroupSize));
        }
        else
        {
            il.Emit(OpCodes.Ldc_I4, builtin.Axis);
            il.Emit(OpCodes.Ldc_I4, workgroupSize[builtin.Axis]);
            Call(builtin.Kind.ToString());
        }
    }
}
