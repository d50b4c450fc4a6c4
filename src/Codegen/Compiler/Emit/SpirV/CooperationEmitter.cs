using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.SpirV;

/// <summary>Atomics, barriers, fences and subgroup operations.</summary>
internal sealed class CooperationEmitter(FunctionBuilder code, VulkanLayout layout, MemoryEmitter memory, ExpressionEmitter values)
{
    private const MemorySemantics OrdersShared = MemorySemantics.AcquireRelease | MemorySemantics.WorkgroupMemory;
    private const MemorySemantics OrdersAll = OrdersShared | MemorySemantics.UniformMemory | MemorySemantics.ImageMemory;

    private readonly TypeTable types = code.Types;

    // Waiting for buffer memory too is slow on GPUs, so it is asked for only where a store could be seen by another invocation.
    public void EmitBarrier() =>
        code.Add(Op.ControlBarrier, Of(MemoryScope.Workgroup), Of(MemoryScope.Workgroup), Of(layout.IsCoherent ? OrdersAll : OrdersShared));

    public void Emit(Fence fence) => code.Add(Op.MemoryBarrier, Of(fence.DeviceWide ? MemoryScope.Device : MemoryScope.Workgroup), Of(OrdersAll));

    public Id Emit(AtomicUpdate update)
    {
        var type = update.Result.Type;
        if (type.IsFloat() && (type.IsWide() || update.Operator != AtomicOperator.Add))
            throw new InternalCompilerException($"An atomic {update.Operator} of {type} was not turned into one on its bits.");
        if (type.IsFloat())
            code.Module.Require(Capability.AtomicFloat32AddEXT, "SPV_EXT_shader_atomic_float_add");
        else if (type.IsWide())
            code.Module.Require(Capability.Int64Atomics);

        var pointer = memory.Element(update.Address, values.Emit(update.Address.Index));
        var scope = Of(update.Address.Memory is SharedMemory ? MemoryScope.Workgroup : MemoryScope.Device);
        var relaxed = Of(MemorySemantics.Relaxed);
        var value = values.Emit(update.Value);
        return update.Comparand is { } comparand
            ? code.Value(Op.AtomicCompareExchange, type, pointer, scope, relaxed, relaxed, value, values.Emit(comparand))
            : code.Value(Instruction(update.Operator, type), type, pointer, scope, relaxed, value);
    }

    public Id Emit(SubgroupCall call)
    {
        var type = call.Result.Type;
        var scope = Of(MemoryScope.Subgroup);
        var value = values.Emit(call.Value);
        switch (call.Operator)
        {
            case SubgroupOperator.Ballot:
                code.Module.Require(Capability.GroupNonUniformBallot);
                var words = code.Value(Op.GroupNonUniformBallot, types.Of(StorageType.UInt32, 4), scope, value);
                return code.Value(Op.CompositeExtract, type, words, (int)((Constant)call.Operand!).Bits);
            case SubgroupOperator.BroadcastFirst:
                code.Module.Require(Capability.GroupNonUniformBallot);
                return code.Value(Op.GroupNonUniformBroadcastFirst, type, scope, value);
            case SubgroupOperator.Shuffle:
                code.Module.Require(Capability.GroupNonUniformShuffle);
                return code.Value(Op.GroupNonUniformShuffle, type, scope, value, values.Emit(call.Operand!.ConvertTo(ScalarType.UInt32)));
            case SubgroupOperator.Reduce when type == ScalarType.Bool:
                code.Module.Require(Capability.GroupNonUniformVote);
                return code.Value(call.Combine == BinaryOperator.And ? Op.GroupNonUniformAll : Op.GroupNonUniformAny, type, scope, value);
            default:
                code.Module.Require(Capability.GroupNonUniformArithmetic);
                var operation = call.Operator switch
                {
                    SubgroupOperator.Reduce => GroupOperation.Reduce,
                    SubgroupOperator.InclusiveScan => GroupOperation.InclusiveScan,
                    _ => GroupOperation.ExclusiveScan,
                };
                return code.Value(Instruction(call.Combine, type), type, scope, operation, value);
        }
    }

    private static Op Instruction(AtomicOperator op, ScalarType type) => op switch
    {
        AtomicOperator.Add => type.IsFloat() ? Op.AtomicFAddEXT : Op.AtomicIAdd,
        AtomicOperator.Min => type.IsSigned() ? Op.AtomicSMin : Op.AtomicUMin,
        AtomicOperator.Max => type.IsSigned() ? Op.AtomicSMax : Op.AtomicUMax,
        AtomicOperator.And => Op.AtomicAnd,
        AtomicOperator.Or => Op.AtomicOr,
        AtomicOperator.Xor => Op.AtomicXor,
        _ => Op.AtomicExchange,
    };

    private static Op Instruction(BinaryOperator op, ScalarType type) => op switch
    {
        BinaryOperator.Add => type.IsFloat() ? Op.GroupNonUniformFAdd : Op.GroupNonUniformIAdd,
        BinaryOperator.Multiply => type.IsFloat() ? Op.GroupNonUniformFMul : Op.GroupNonUniformIMul,
        BinaryOperator.Min => type.IsFloat() ? Op.GroupNonUniformFMin : type.IsSigned() ? Op.GroupNonUniformSMin : Op.GroupNonUniformUMin,
        BinaryOperator.Max => type.IsFloat() ? Op.GroupNonUniformFMax : type.IsSigned() ? Op.GroupNonUniformSMax : Op.GroupNonUniformUMax,
        BinaryOperator.And => Op.GroupNonUniformBitwiseAnd,
        BinaryOperator.Or => Op.GroupNonUniformBitwiseOr,
        BinaryOperator.Xor => Op.GroupNonUniformBitwiseXor,
        _ => throw new InternalCompilerException($"A subgroup cannot combine with {op}."),
    };

    private Id Of(MemoryScope scope) => types.Constant(Constant.Of(ScalarType.UInt32, (int)scope));

    private Id Of(MemorySemantics semantics) => types.Constant(Constant.Of(ScalarType.UInt32, (int)semantics));
}
