using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>
/// Reaches bytes and shorts through the 32-bit words that hold them. A store to part of a word is two atomics,
/// since other invocations may be storing to the rest of it.
/// </summary>
internal sealed class EmulateNarrowStorage(TargetProfile target) : LocalRewriter
{
    public static Kernel Run(Kernel kernel, TargetProfile target) => new EmulateNarrowStorage(target).Apply(kernel);

    protected override void Emit(Statement statement)
    {
        if (Walk.AddressOf(statement) is not { } address || !IsMissing(address))
        {
            base.Emit(statement);
            return;
        }

        address = address with { Index = Code.Let("at", Rewrite(address.Index)) };
        var targets = Walk.Declared(statement);
        for (int i = 0; i < targets.Count; i++)
            Code.Add(new Declare(targets[i], Read(address.Plus(i))));

        Expression[] values = [.. Walk.Operands(statement).Skip(1).Select(value => Code.Let("value", Rewrite(value)))];
        int perWord = PerWord(address), bits = address.Type.Size() * 8;
        uint mask = (1u << bits) - 1;
        for (int i = 0; i < values.Length;)
        {
            var (word, shift) = Locate(address.Plus(i));
            if (shift is Constant { Bits: 0 } && values.Length - i >= perWord)
            {
                Expression whole = 0u;
                for (int part = 0; part < perWord; part++)
                    whole |= (values[i++].ConvertTo(ScalarType.UInt32) & mask) << (part * bits);
                Code.Store(word, whole);
                continue;
            }

            Code.Atomic(AtomicOperator.And, word, ~((Expression)mask << shift));
            Code.Atomic(AtomicOperator.Or, word, (values[i++].ConvertTo(ScalarType.UInt32) & mask) << shift);
        }
    }

    protected override Expression Rewrite(Expression expression) =>
        expression is Load load && IsMissing(load.Address) ? Read(Rewrite(load.Address)) : base.Rewrite(expression);

    private static int PerWord(Address address) => sizeof(uint) / address.Type.Size();

    private static Expression Read(Address address)
    {
        var (word, shift) = Locate(address);
        int spare = 32 - address.Type.Size() * 8;
        var atTop = new Load(word) << (spare - shift);
        return address.Type is StorageType.Int8 or StorageType.Int16
            ? atTop.ConvertTo(ScalarType.Int32) >> spare
            : (atTop >> spare).ConvertTo(ScalarType.Int32);
    }

    /// <summary>The word that holds an element, and the element's lowest bit in it.</summary>
    private static (Address Word, Expression Shift) Locate(Address address)
    {
        int perWord = PerWord(address), bits = address.Type.Size() * 8, log = perWord / 2;
        if (address.Stride % perWord == 0)
        {
            var aligned = address with { Type = StorageType.UInt32, Stride = address.Stride >> log, Offset = address.Offset >> log };
            return (aligned, (address.Offset & (perWord - 1)) * bits);
        }

        var element = ((address.Index * address.Stride) + address.Offset).ConvertTo(ScalarType.UInt32);
        var word = new Address(address.Memory, StorageType.UInt32, (element >> log).ConvertTo(ScalarType.Int32));
        return (word, (element.ConvertTo(ScalarType.Int32) & (perWord - 1)) * bits);
    }

    private bool IsMissing(Address address) =>
        address.Type.Size() < sizeof(uint) && !target.Has(address.Type.Size() == 1 ? DeviceFeatures.ByteStorage : DeviceFeatures.ShortStorage);
}
