using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.InteropServices;
using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Emit.CLike;
using KernelDsl.Codegen.Emit.SpirV;
using KernelDsl.Codegen.Emit.Warps;
using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Passes;

namespace KernelDsl.Codegen.Emit.Ilgpu;

/// <summary>
/// A kernel as a static method for ILGPU, in an assembly that is collected with it. Its parameters are an address for each of
/// <see cref="Bindings"/>, and then <see cref="Arguments"/> or the address of their block.
/// </summary>
internal sealed class KernelMethod
{
    private const string AssemblyName = "KernelDsl.IlgpuKernel";

    private readonly ValidatedKernel kernel;
    private readonly bool isFenced;

    public KernelMethod(ValidatedKernel source, int warpSize)
    {
        // ILGPU marks every call as taken by whole warps, which is undefined in a branch.
        Source = source;
        var inlined = source.Functions.Count == 0 ? source : Validator.Validate(source.Kernel with { Body = Inline(source.Kernel.Body) }, source.Target);
        kernel = WarpLowering.Apply(inlined, warpSize);
        isFenced = Walk.Any(kernel.Kernel.Body, statement => statement is Fence { DeviceWide: true });
        Bindings = [.. Enumerable.Range(0, kernel.BufferUses.Count).Where(binding => kernel.BufferUses[binding].Access != Access.None)];
        UsesArgumentBuffer = ParameterLayout.UsesArgumentBuffer(kernel, ParameterLayout.CudaBytes - sizeof(long));
        Arguments = UsesArgumentBuffer ? [] : kernel.Arguments;
        byte[] tables = [.. Packed<TableMemory>().SelectMany(BytesOf)];
        Tables = GC.AllocateUninitializedArray<byte>(tables.Length, pinned: true);
        tables.CopyTo(Tables, 0);
        Method = Define();
    }

    public ValidatedKernel Source { get; }

    public MethodInfo Method { get; }

    public int[] Bindings { get; }

    /// <summary>Every table, one after another. The CPU accelerator reads them from here.</summary>
    public byte[] Tables { get; }

    public IReadOnlyList<Argument> Arguments { get; }

    public bool UsesArgumentBuffer { get; }

    public int AddressCount => Bindings.Length + (UsesArgumentBuffer ? 1 : 0);

    /// <summary>Whether an invocation can wait for, or share memory with, the others of its workgroup.</summary>
    public bool Cooperates => kernel.HasBarrier || kernel.SharedBytes > 0 || kernel.Features.HasFlag(DeviceFeatures.Subgroups);

    private static IReadOnlyList<Statement> Inline(IReadOnlyList<Statement> body) => RemoveScopes.Run(InlineFunctions.Run(body, _ => true));

    private static IEnumerable<byte> BytesOf(TableMemory table) =>
        table.Values.SelectMany(value => BitConverter.GetBytes(value.Bits)[..table.Element.Size()]);

    // In this order none needs padding, which could push a kernel that just fits over the limit on shared memory.
    private IEnumerable<T> Packed<T>()
        where T : ArrayMemory => kernel.Arrays.OfType<T>().OrderByDescending(BodyWriter.AlignmentOf);

    private MethodInfo Define()
    {
        var namer = new Namer(CudaC.Dialect);
        var owner = AssemblyBuilder.DefineDynamicAssembly(new AssemblyName(AssemblyName), AssemblyBuilderAccess.RunAndCollect)
            .DefineDynamicModule(AssemblyName).DefineType("Kernel", TypeAttributes.Public | TypeAttributes.Abstract | TypeAttributes.Sealed);
        Type[] types = [.. Enumerable.Repeat(typeof(long), AddressCount), .. Arguments.Select(argument => ValueWriter.TypeOf(argument.Type))];
        var method = owner.DefineMethod(namer.Lasting(kernel.Kernel.Name), MethodAttributes.Public | MethodAttributes.Static, typeof(void), types);
        string[] names =
        [
            .. Bindings.Select(binding => kernel.Kernel.Buffers[binding].Name),
            .. UsesArgumentBuffer ? ["arguments"] : Arguments.Select(argument => argument.Name),
        ];
        for (int i = 0; i < names.Length; i++)
            method.DefineParameter(i + 1, ParameterAttributes.None, namer.Lasting(names[i]));

        var il = method.GetILGenerator();
        var values = new ValueWriter(il, kernel.Kernel.WorkgroupSize);
        PlaceMemory(il, values);
        new BodyWriter(il, values, new RecordAlignment(kernel)).WriteKernel(kernel.Kernel.Body);
        return owner.CreateType().GetMethod(method.Name, BindingFlags.Public | BindingFlags.Static | BindingFlags.DeclaredOnly)!;
    }

    private void PlaceMemory(ILGenerator il, ValueWriter values)
    {
        short parameter = 0;
        Variable NextAddress()
        {
            il.Emit(OpCodes.Ldarg, parameter++);
            values.Call(nameof(Machine.GlobalAddress));
            return values.Keep(ScalarType.Int64);
        }

        void Place<T>(Space space, Func<int, Variable> start)
            where T : ArrayMemory
        {
            int bytes = (int)Packed<T>().Sum(array => array.ByteCount), offset = 0;
            var first = bytes == 0 ? null : start((bytes + 7) / 8 * 8);
            foreach (var array in Packed<T>())
            {
                values.Places[array] = (space, values.Evaluate(first! + offset));
                offset += (int)array.ByteCount;
            }
        }

        Variable Declared(string method, Expression operand)
        {
            values.Push(operand);
            values.Call(method);
            return values.Keep(ScalarType.Int64);
        }

        // Past a fence, other workgroups' stores must not be served from a stale cache.
        foreach (int binding in Bindings)
            values.Places[kernel.Kernel.Buffers[binding]] =
                (isFenced && kernel.BufferUses[binding].IsWritten ? Space.VolatileGlobal : Space.Global, NextAddress());
        Place<TableMemory>(Space.Global, _ =>
            Declared(nameof(Machine.TableAddress), Constant.Of(ScalarType.Int64, Marshal.UnsafeAddrOfPinnedArrayElement(Tables, 0))));
        Place<SharedMemory>(Space.Shared, bytes => Declared(nameof(Machine.SharedAddress), bytes));
        Place<PrivateMemory>(Space.Local, bytes => Declared(nameof(Machine.PrivateAddress), bytes));
        if (UsesArgumentBuffer)
            values.ArgumentBlock = NextAddress();
        foreach (var argument in Arguments)
            values.Parameters[argument] = parameter++;
    }
}
