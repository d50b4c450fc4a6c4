using KernelDsl.Codegen;
using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Passes;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Tests.Vulkan;

public class LoopCapTests
{
    private static readonly Dictionary<string, Action<KernelBuilder, Variable, Expression, Address>> Shapes = new()
    {
        ["counted"] = (code, sum, n, _) => Count(code, sum, n),
        ["nested"] = (code, sum, n, _) => code.For("outer", 0, n / 100, 1, _ => Count(code, sum, 100)),
        ["one after another"] = (code, sum, n, _) =>
        {
            Count(code, sum, n - n / 2);
            Count(code, sum, n / 2);
        },
        ["left by break"] = (code, sum, n, _) => code.While(true, () =>
        {
            code.Assign(sum, sum + 1);
            code.If(sum >= n, () => code.Add(new Break()));
        }),
        ["left only by return"] = (code, sum, n, result) => code.While(true, () =>
        {
            code.Assign(sum, sum + 1);
            code.If(sum >= n, () => code.Statements.AddRange([new Store(result, sum), new Return()]));
        }),
        ["in a function"] = (code, sum, n, _) =>
        {
            var (body, limit) = (new BlockBuilder(), new Variable("limit", ScalarType.Int32));
            var total = body.Declare("total", 0);
            Count(body, total, limit);
            body.Add(new Return(total));
            code.Assign(sum, new Call(new Function("count", [limit], ScalarType.Int32, body.Statements), [n]));
        },
        ["in one lane, before a barrier"] = (code, sum, n, _) =>
        {
            var shared = new SharedMemory("shared", ScalarType.Int32, 1);
            code.If(KernelBuilder.LocalId().EqualTo(3), () =>
            {
                Count(code, sum, n);
                code.Store(shared.At(0), sum);
            });
            code.Barrier();
            code.Assign(sum, new Load(shared.At(0)));
        },
    };

    public static TheoryData<string> ShapeNames => [.. Shapes.Keys];

    [Theory]
    [MemberData(nameof(ShapeNames))]
    public void A_long_loop_gives_the_right_count_or_a_fault_at_its_line(string shape)
    {
        using var rig = new VulkanRig(validate: false);
        foreach (int n in new[] { 60_000, 100_000 })
        {
            var code = new KernelBuilder("count", new Int3(32)) { Position = new SourcePosition("Loops.cs", 12) };
            var result = new Address(code.Buffer("result", 4), StorageType.Int32, KernelBuilder.LocalId());
            var sum = code.Declare("sum", 0);
            Shapes[shape](code, sum, code.Argument("n", ScalarType.Int32), result);
            code.Store(result, sum);

            var output = rig.Upload(new int[32]);
            var fault = rig.Run(code, [n], output);
            if (fault is null || rig.Driver.Target.LoopIterationCap == 0 || n < rig.Driver.Target.LoopIterationCap)
                Assert.Equal(Enumerable.Repeat(n, 32), fault is null ? rig.Read<int>(output) : []);
            else
                Assert.Equal(new FaultSite(FaultKind.LoopCap, code.Position), fault);
        }
    }

    [Theory]
    [InlineData(0, 1000, false)]
    [InlineData(65535, 200, false)]
    [InlineData(65535, 300, true)]
    public void Only_loops_that_could_reach_a_cap_are_watched(int cap, int side, bool watched)
    {
        var code = new KernelBuilder("square", new Int3(1));
        var sum = code.Declare("sum", 0);
        code.For("outer", 0, side, 1, _ => Count(code, sum, side));
        code.Store(new Address(code.Buffer("result", 4), StorageType.Int32, 0), sum);
        var kernel = Pipeline.Run(code.Build(), new TargetProfile { Name = "capped", LoopIterationCap = cap }).Kernel;
        Assert.Equal(watched, kernel.FaultBuffer is not null);
    }

    private static void Count(BlockBuilder code, Variable sum, Expression n) => code.For("i", 0, n, 1, _ => code.Assign(sum, sum + 1));
}
