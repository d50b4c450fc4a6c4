using KernelDsl.Codegen.Ir;
using static KernelDsl.Codegen.Ir.KernelBuilder;

namespace KernelDsl.Tests.Translation;

public class SubgroupTests
{
    private const int Results = 10;

    public static TheoryData<string, int, bool> Cases =>
        [.. from route in Route.Names from shape in new[] { (64, false), (64, true), (43, true) } select (route, shape.Item1, shape.Item2)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void Operations_act_on_the_lanes_that_reach_them(string route, int invocations, bool diverge)
    {
        var path = Route.Named(route);
        int[] actual = new int[invocations * 3 * Results];
        path.Run(Build(invocations, diverge), new Int3(1), [], actual);

        int size = path.Driver.Info.Limits.SubgroupSize;
        bool Reaches(int id, int round) => !diverge || (id % 7 != 3 && round <= id % 3 && (id + round) % 4 != 0);
        for (int id = 0; id < invocations; id++)
        {
            for (int round = 0; round < 3; round++)
            {
                int[] peers = [.. Enumerable.Range(id / size * size, size).Where(peer => peer < invocations && Reaches(peer, round))];
                int[] expected = !Reaches(id, round) ? new int[Results] :
                [
                    peers.Sum(), peers.Where(peer => peer <= id).Sum(), peers.Where(peer => peer < id).Sum(), peers.Min(), peers.Max(),
                    peers.Where(peer => peer % 2 == 1).Sum(peer => 1 << (peer % size)), peers.All(peer => peer > 8) ? 1 : 0, peers.Sum(),
                    peers.Aggregate(0, (all, peer) => all ^ peer), size,
                ];
                Assert.Equal(expected, actual.AsSpan((id * 3 + round) * Results, Results));
            }
        }
    }

    internal static KernelBuilder Build(int invocations, bool diverge)
    {
        var code = new KernelBuilder("subgroups", new Int3(invocations));
        var output = code.Buffer("output", 4);
        var id = code.Declare("id", LocalId());
        code.If(diverge & (id % 7).EqualTo(3), () => code.Add(new Return()));
        code.For("round", 0, 3, 1, round =>
        {
            code.If(diverge & (round > id % 3), () => code.Add(new Break()));
            code.If(diverge & ((id + round) % 4).EqualTo(0), () => code.Add(new Continue()));
            Expression Reduce(Expression value, BinaryOperator op) => code.Subgroup(SubgroupOperator.Reduce, value, op);
            code.StoreRecord(
                new Address(output, StorageType.Int32, id * 3 + round, Results),
                Reduce(id, BinaryOperator.Add),
                code.Subgroup(SubgroupOperator.InclusiveScan, id, BinaryOperator.Add),
                code.Subgroup(SubgroupOperator.ExclusiveScan, id, BinaryOperator.Add),
                code.Subgroup(SubgroupOperator.BroadcastFirst, id),
                code.Subgroup(SubgroupOperator.Shuffle, id, operand: Reduce(new Builtin(BuiltinKind.SubgroupLane), BinaryOperator.Max)),
                code.Subgroup(SubgroupOperator.Ballot, (id % 2).EqualTo(1), operand: 0).ConvertTo(ScalarType.Int32),
                Ops.Select(Reduce(id > 8, BinaryOperator.And), 1, 0),
                Reduce(id.ConvertTo(ScalarType.Float64), BinaryOperator.Add).ConvertTo(ScalarType.Int32),
                (Reduce(id.ConvertTo(ScalarType.UInt64) << 32, BinaryOperator.Xor) >> 32).ConvertTo(ScalarType.Int32),
                new Builtin(BuiltinKind.SubgroupSize));
        });
        return code;
    }
}
