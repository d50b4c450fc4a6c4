using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace KernelDsl.Runtime;

/// <summary>
/// Reads a module's captures. The first launch uses reflection, which starts quickly. Later ones use a generated method,
/// which allocates nothing, where the runtime can generate code.
/// </summary>
internal sealed class CaptureReader(SlotList slots, CapturePath?[] paths, Type? targetType)
{
    private Compiled? compiled;
    private bool hasRead;

    /// <summary>False if it met a null on the way to a value, which reflection will then explain.</summary>
    private delegate bool Compiled(object? target, ref byte data, object?[] objects, int first);

    public IReadOnlyList<CapturePath?> Paths => paths;

    /// <summary>Puts data at its slot's offset, and each other value at its slot's index after <paramref name="first"/>.</summary>
    public void Read(object? target, ref byte data, object?[] objects, int first)
    {
        if (paths.Length == 0 || (compiled is not null && compiled(target, ref data, objects, first)))
            return;
        ReadByReflection(target, ref data, objects, first);
        if (hasRead && compiled is null && RuntimeFeature.IsDynamicCodeSupported)
            compiled = Compile();
        hasRead = true;
    }

    public void ReadByReflection(object? target, ref byte data, object?[] objects, int first)
    {
        for (int i = 0; i < paths.Length; i++)
        {
            var slot = slots.Slots[i];
            object? value = paths[i] is { } path ? path.Read(target) : NotFound(slot.Name);
            if (slot.Kind == SlotKind.Data && value is not Unusable)
            {
                var bytes = HostLayouts.BytesOf(value!);
                bytes.CopyTo(MemoryMarshal.CreateSpan(ref Unsafe.Add(ref data, slot.Offset), bytes.Length));
            }
            else
            {
                objects[first + i] = value;
            }
        }
    }

    private static Unusable NotFound(string name) => new(() => new ShaderCompilationException(
        $"The shader's capture '{name}' cannot be read from the running program. Pass it as a parameter of Shader.Create, "
        + "or keep the shader's assembly from being trimmed or obfuscated."));

    private static LocalBuilder Keep(ILGenerator il, Type type)
    {
        var local = il.DeclareLocal(type);
        il.Emit(OpCodes.Stloc, local);
        return local;
    }

    private static LocalBuilder EmitStep(ILGenerator il, MemberInfo step, LocalBuilder? owner, Label metNull)
    {
        if (owner is { LocalType.IsValueType: true })
        {
            il.Emit(OpCodes.Ldloca, owner);
        }
        else if (owner is not null)
        {
            il.Emit(OpCodes.Ldloc, owner);
            il.Emit(OpCodes.Brfalse, metNull);
            il.Emit(OpCodes.Ldloc, owner);
        }

        if (step is FieldInfo field)
            il.Emit(field.IsStatic ? OpCodes.Ldsfld : OpCodes.Ldfld, field);
        else
            il.Emit(owner is { LocalType.IsValueType: false } ? OpCodes.Callvirt : OpCodes.Call, (MethodInfo)step);
        if (step is MethodInfo { ReturnType.IsByRef: true })
            il.Emit(OpCodes.Ldobj, CapturePath.TypeOf(step));
        return Keep(il, CapturePath.TypeOf(step));
    }

    private static void EmitStore(ILGenerator il, Slot slot, int index, LocalBuilder value)
    {
        bool isData = slot.Kind == SlotKind.Data;
        il.Emit(isData ? OpCodes.Ldarg_1 : OpCodes.Ldarg_2);
        if (!isData)
            il.Emit(OpCodes.Ldarg_3);
        il.Emit(OpCodes.Ldc_I4, isData ? slot.Offset : index);
        il.Emit(OpCodes.Add);
        il.Emit(OpCodes.Ldloc, value);
        if (isData)
        {
            il.Emit(OpCodes.Unaligned, (byte)4);
            il.Emit(OpCodes.Stobj, slot.Type);
        }
        else
        {
            il.Emit(OpCodes.Stelem_Ref);
        }
    }

    private Compiled Compile()
    {
        var method = new DynamicMethod(
            "ReadCaptures", typeof(bool), [typeof(object), typeof(byte).MakeByRefType(), typeof(object[]), typeof(int)],
            typeof(CaptureReader).Module, skipVisibility: true);
        var il = method.GetILGenerator();
        var metNull = il.DefineLabel();
        LocalBuilder? target = null;
        for (int i = 0; i < paths.Length; i++)
        {
            if (paths[i] is not { } path)
            {
                il.Emit(OpCodes.Br, metNull);
                continue;
            }

            if (!path.IsStatic && target is null)
            {
                il.Emit(OpCodes.Ldarg_0);
                il.Emit(OpCodes.Unbox_Any, targetType!);
                target = Keep(il, targetType!);
            }

            var value = path.IsStatic ? null : target;
            foreach (var step in path.Steps)
                value = EmitStep(il, step, value, metNull);
            EmitStore(il, slots.Slots[i], i, value!);
        }

        il.Emit(OpCodes.Ldc_I4_1);
        il.Emit(OpCodes.Ret);
        il.MarkLabel(metNull);
        il.Emit(OpCodes.Ldc_I4_0);
        il.Emit(OpCodes.Ret);
        return method.CreateDelegate<Compiled>();
    }
}
