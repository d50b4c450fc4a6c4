using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>Gives subgroups to a target that has none: trivially if their size is 1, and else through shared memory.</summary>
internal sealed class EmulateSubgroups(int size, int invocations) : LocalRewriter
{
    private readonly Dictionary<ScalarType, SharedMemory> exchanges = [];

    private static Expression Self => new Builtin(BuiltinKind.LocalIndex);

    private Expression Lane => size == 1 ? 0 : Self % size;

    public static Kernel Run(Kernel kernel, TargetProfile target)
    {
        if (target.SubgroupSize > 1 && new Uniformity(kernel.Body) is var uniformity
            && Walk.Any(kernel.Body, statement => statement is SubgroupCall && (kernel.Extent is not null || uniformity.IsDivergent(statement))))
        {
            throw new ShaderCompilationException($"{target.Name} emulates subgroups of {target.SubgroupSize}, so whole workgroups must reach "
                + $"each subgroup operation of '{kernel.Name}' together. Move it out of divergent branches, and launch whole workgroups.");
        }

        return new EmulateSubgroups(target.SubgroupSize, (int)kernel.WorkgroupSize.Product).Apply(kernel);
    }

    protected override void Emit(Statement statement)
    {
        if (statement is not SubgroupCall || RewriteParts(statement) is not SubgroupCall call)
            base.Emit(statement);
        else
            Code.Add(new Declare(call.Result, size == 1 ? Alone(call) : Exchange(call)));
    }

    protected override Expression Rewrite(Expression expression) => expression switch
    {
        Builtin { Kind: BuiltinKind.SubgroupSize } => size,
        Builtin { Kind: BuiltinKind.SubgroupLane } => Lane,
        _ => base.Rewrite(expression),
    };

    private static Expression Alone(SubgroupCall call) => call.Operator switch
    {
        SubgroupOperator.ExclusiveScan => call.Combine.Identity(call.Value.Type),
        SubgroupOperator.Ballot => Ops.Select(call.Value & call.Operand!.EqualTo(0), 1u, 0u),
        _ => call.Value,
    };

    private Expression Exchange(SubgroupCall call)
    {
        bool isBool = call.Value.Type == ScalarType.Bool;
        var value = isBool ? Ops.Select(call.Value, 1u, 0u) : call.Value;
        if (!exchanges.TryGetValue(value.Type, out var lanes))
            exchanges[value.Type] = lanes = new SharedMemory("lanes", value.Type, invocations);

        var first = Code.Let("firstLane", Self - Lane);
        var count = Ops.Min(size, invocations - first);
        Code.Store(lanes.At(Self), value);
        Code.Barrier();
        var result = Code.Declare("exchanged", call.Operator switch
        {
            SubgroupOperator.Shuffle => new Load(lanes.At(first + Ops.Min(call.Operand! & (size - 1), count - 1))),
            SubgroupOperator.BroadcastFirst => new Load(lanes.At(first)),
            SubgroupOperator.Ballot => 0u,
            _ => call.Combine.Identity(value.Type),
        });
        if (call.Operator == SubgroupOperator.Ballot)
        {
            Code.For("lane", call.Operand! * 32, Ops.Min(count, (call.Operand! * 32) + 32), 1,
                lane => Code.Assign(result, result | (new Load(lanes.At(first + lane)) << (lane & 31))));
        }
        else if (call.Operator <= SubgroupOperator.ExclusiveScan)
        {
            var end = call.Operator == SubgroupOperator.Reduce ? count : Lane + (call.Operator == SubgroupOperator.InclusiveScan ? 1 : 0);
            Code.For("lane", 0, end, 1, lane => Code.Assign(result, Ops.Binary(call.Combine, result, new Load(lanes.At(first + lane)))));
        }

        Code.Barrier();
        return call.Result.Type == ScalarType.Bool ? (result & 1).NotEqualTo(0) : result;
    }
}
