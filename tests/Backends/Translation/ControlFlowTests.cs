using KernelDsl.Codegen.Ir;
using static KernelDsl.Codegen.Ir.KernelBuilder;

namespace KernelDsl.Tests.Translation;

public class ControlFlowTests
{
    private static readonly string[] AwkwardNames =
    [
        "sin", "distance", "buffer", "kernel", "float4", "mat2x2", "uint8_t", "min", "main", "gl_Position", "gl", "NAN", "M_PI", "INT_MAX", "__x__", "_",
        "", "2x", "α", "名前", "a b", "a_b", "a__b", "x", "x", "x_2", "*/ evil(); /*", "line\nbreak", "threadIdx", "y0", "select", "image2D", "half",
        "local", "new", "rem", "exact", "Arguments", "linux", "<>c__DisplayClass0_0", "\ud800", new('n', 2000), "{0}",
    ];

    [Theory]
    [MemberData(nameof(Route.All), MemberType = typeof(Route))]
    public void Loops_branches_and_calls_do_what_the_same_csharp_does(string route)
    {
        var inside = new BlockBuilder();
        var n = new Variable("n", ScalarType.Int32);
        var steps = inside.Declare("steps", 0);
        inside.While(true, () =>
        {
            inside.If(n <= 1, () => inside.Add(new Return(steps)));
            inside.Assign(n, Ops.Select((n % 2).EqualTo(0), n / 2, n * 3 + 1));
            inside.Assign(steps, steps + 1);
        });
        inside.Add(new Return(-1));
        var collatz = new Function("Collatz", [n], ScalarType.Int32, inside.Statements);

        var code = new KernelBuilder("flow", new Int3(32));
        var output = code.Buffer("output", 4);
        var id = code.Declare("id", GlobalId());
        var (total, previous) = (code.Declare("total", 0), code.Declare("previous", 1));
        code.If(id.EqualTo(5), () => code.Add(new Return()));
        code.For("i", 0, id, 1, i =>
        {
            code.If((i % 3).EqualTo(0), () => code.Add(new Continue()), () => code.If(i > 20, () => code.Add(new Break()), () =>
            {
                var swapped = code.Declare("swapped", total);
                code.Assign(total, previous + new Call(collatz, [i]));
                code.Assign(previous, swapped);
            }));
            code.For("i", 0, 3, 1, inner => code.Assign(total, total * 31 + inner));
        });
        code.Store(new Address(output, StorageType.Int32, id), total);

        int[] actual = new int[32];
        Route.Named(route).Run(code, new Int3(1), [], actual);
        Assert.Equal(Enumerable.Range(0, 32).Select(Flow), actual);
    }

    [Theory]
    [MemberData(nameof(Route.All), MemberType = typeof(Route))]
    public void Any_text_serves_as_a_name_or_a_comment(string route)
    {
        int[][] buffers = [.. Enumerable.Range(0, 5).Select(_ => new int[1])];
        Route.Named(route).Run(WithAwkwardNames(), new Int3(1), [.. AwkwardNames.SelectMany(_ => BitConverter.GetBytes(1))], buffers);
        Assert.All(buffers, buffer => Assert.Equal(3 * AwkwardNames.Length, buffer[0]));
    }

    internal static KernelBuilder WithAwkwardNames()
    {
        var code = new KernelBuilder("kernel \"\\\n*/", new Int3(1));
        var buffers = AwkwardNames[..5].Select(name => code.Buffer(name, 4)).ToList();
        var terms = new List<Variable>();
        foreach (string name in AwkwardNames)
        {
            var parameter = new Variable(name, ScalarType.Int32);
            var function = new Function(name, [parameter], ScalarType.Int32, [new Return(Ops.Min(parameter % 5, 9))]);
            var (argument, shared) = (code.Argument(name, ScalarType.Int32), new SharedMemory(name, ScalarType.Int32, 1));
            code.Comment(name + (terms.Count % 2 == 0 ? "\\" : "??/"));
            code.Store(shared.At(0), new Load(new TableMemory(name, [Constant.Of(ScalarType.Int32, 2)]).At(argument - 1)));
            terms.Add(code.Declare(name, new Call(function, [argument]) + new Load(shared.At(0))));
        }

        buffers.ForEach(buffer => code.Store(new Address(buffer, StorageType.Int32, 0), terms.Aggregate((Expression)0, (sum, term) => sum + term)));
        return code;
    }

    private static int Flow(int id)
    {
        var (total, previous) = (0, 1);
        for (int i = 0; i < Math.Min(id, 21) && id != 5; i++)
        {
            if (i % 3 == 0)
                continue;
            int steps = 0;
            for (int n = i; n > 1; n = n % 2 == 0 ? n / 2 : 3 * n + 1)
                steps++;
            (total, previous) = (previous + steps, total);
            total = (total * 31 * 31 + 1) * 31 + 2;
        }

        return total;
    }
}
