using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.Warps;

/// <summary>
/// Readies subgroup operations for CUDA, whose warp instructions name the lanes that take part and wait for them.
/// What is left is shuffles of numbers and ballots of the first 32 lanes, each reached by a whole warp together, and no subgroup builtin.
/// </summary>
internal sealed class WarpLowering : Rewriter
{
    public const int NvidiaWarpSize = 32;

    private readonly int warpSize;
    private readonly int invocations;
    private readonly Expression lane;
    private readonly Dictionary<Variable, Expression> participants;

    private WarpLowering(int warpSize, int invocations, Dictionary<Variable, Expression> participants)
    {
        (this.warpSize, this.invocations, this.participants) = (warpSize, invocations, participants);
        lane = new Builtin(BuiltinKind.LocalIndex) & (warpSize - 1);
    }

    public static ValidatedKernel Apply(ValidatedKernel source, int warpSize)
    {
        if (!source.Features.HasFlag(DeviceFeatures.Subgroups))
            return source;
        var participants = new Dictionary<Variable, Expression>();
        var kernel = source.Kernel with { Body = Predication.Apply(source.Kernel.Body, participants) };
        return Validator.Validate(new WarpLowering(warpSize, (int)kernel.WorkgroupSize.Product, participants).Apply(kernel), source.Target);
    }

    protected override Expression Rewrite(Expression expression) => expression switch
    {
        Builtin { Kind: BuiltinKind.SubgroupSize } => warpSize,
        Builtin { Kind: BuiltinKind.SubgroupLane } => lane,
        _ => base.Rewrite(expression),
    };

    protected override void Emit(Statement statement)
    {
        if (statement is not SubgroupCall call)
        {
            base.Emit(statement);
            return;
        }

        var takesPart = participants.GetValueOrDefault(call.Result, true);
        var value = Rewrite(call.Value);
        Code.Add(new Declare(call.Result, call.Operator switch
        {
            SubgroupOperator.Ballot => call.Operand is Constant { Bits: 0 } ? Ballot(takesPart & value) : 0u,
            SubgroupOperator.Shuffle => Shuffle(value, Rewrite(call.Operand!)),
            SubgroupOperator.BroadcastFirst => Shuffle(value, LowestLane(takesPart)),
            _ when value.Type == ScalarType.Bool => Vote(call.Combine, takesPart, value),
            _ => Combine(call, Code.Declare("partial", Ops.Select(takesPart, value, Neutral(call.Combine, value.Type)))),
        }));
    }

    // Adding -0 changes no float, while adding 0 changes -0.
    private static Constant Neutral(BinaryOperator op, ScalarType type) =>
        op == BinaryOperator.Add && type.IsFloat() ? Constant.OfReal(type, -0.0) : op.Identity(type);

    private Variable Ballot(Expression condition) => Code.Subgroup(SubgroupOperator.Ballot, condition, operand: 0);

    private Expression Shuffle(Expression value, Expression source) => value.Type == ScalarType.Bool
        ? Shuffle(Ops.Select(value, 1, 0), source).NotEqualTo(0)
        : Code.Subgroup(SubgroupOperator.Shuffle, value, operand: source & (warpSize - 1));

    private Expression LowestLane(Expression takesPart)
    {
        if (takesPart is Constant)
            return 0;
        var lanes = Ballot(takesPart);
        return Ops.Unary(UnaryOperator.PopCount, ~lanes & (lanes - 1)).ConvertTo(ScalarType.Int32);
    }

    private Expression Vote(BinaryOperator op, Expression takesPart, Expression value) =>
        op == BinaryOperator.And ? Ballot(takesPart & !value).EqualTo(0) : Ballot(takesPart & value).NotEqualTo(0);

    private Expression Combine(SubgroupCall call, Variable partial)
    {
        // A butterfly would read lanes that a workgroup's last, short warp does not have.
        bool butterfly = call.Operator == SubgroupOperator.Reduce && invocations % warpSize == 0;
        var distance = Code.Declare("distance", 1);
        Code.Add(new Loop(distance < warpSize, Code.Collect(() =>
        {
            var other = Shuffle(partial, butterfly ? lane ^ distance : Ops.Max(lane - distance, 0));
            Code.If(butterfly ? true : lane >= distance, () => Code.Assign(partial, Ops.Binary(call.Combine, other, partial)));
        }), [new Assign(distance, distance * 2)]));

        return call.Operator switch
        {
            SubgroupOperator.Reduce when !butterfly =>
                Shuffle(partial, Ops.Min(new Builtin(BuiltinKind.LocalIndex) | (warpSize - 1), invocations - 1)),
            SubgroupOperator.ExclusiveScan =>
                Ops.Select(lane.EqualTo(0), call.Combine.Identity(partial.Type), Shuffle(partial, Ops.Max(lane - 1, 0))),
            _ => partial,
        };
    }
}
