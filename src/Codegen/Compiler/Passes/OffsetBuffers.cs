using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>Adds a run-time offset to each buffer's addresses. Records then have no known alignment, so they are moved a scalar at a time.</summary>
internal sealed class OffsetBuffers(Kernel kernel) : LocalRewriter
{
    private readonly Argument?[] offsets = new Argument?[kernel.Buffers.Count];
    private Kernel extended = kernel;

    public static Kernel Run(Kernel kernel)
    {
        var pass = new OffsetBuffers(kernel);
        var body = pass.Rewrite(kernel.Body);
        return pass.extended with { Body = body, BufferOffsets = pass.offsets };
    }

    protected override void Emit(Statement statement)
    {
        if (statement is not (LoadRecord or StoreRecord) || Walk.AddressOf(statement) is not { Memory: BufferMemory } address)
        {
            base.Emit(statement);
            return;
        }

        address = Rewrite(address);
        address = address with { Index = Code.Let("at", address.Index) };
        Expression[] values = statement is StoreRecord store ? [.. store.Values.Select(value => Code.Let("value", Rewrite(value)))] : [];
        for (int i = 0; i < values.Length; i++)
            Code.Store(address.Plus(i), values[i]);
        var targets = Walk.Declared(statement);
        for (int i = 0; i < targets.Count; i++)
            Code.Add(new Declare(targets[i], new Load(address.Plus(i))));
    }

    protected override Address Rewrite(Address address)
    {
        address = base.Rewrite(address);
        if (address.Memory is not BufferMemory buffer || buffer == extended.FaultBuffer)
            return address;
        if (offsets[buffer.Binding] is not { } bytes)
            extended = extended.WithArgument($"{buffer.Name}_offset", ScalarType.UInt32, out bytes);
        offsets[buffer.Binding] = bytes;
        return address with { Index = (address.Index * address.Stride) + (bytes / address.Type.Size()).ConvertTo(ScalarType.Int32), Stride = 1 };
    }
}
