using System.Reflection;
using System.Runtime.Loader;
using System.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace KernelDsl.Tests.RandomKernels;

/// <summary>
/// Random programs with consecutive seeds, compiled as a user's project would be. Several share a shader, since drivers take
/// long over each one, but the first has one to itself so that small kernels are tried too.
/// </summary>
internal sealed class ProgramBatch
{
    public const int Size = 10;

    private const int Invocations = 2 * ProgramWriter.WorkgroupSize, ResultsPerProgram = Invocations * ProgramWriter.Results;

    private const string Prelude = """
        using System;
        using System.Numerics;
        using KernelDsl;

        public record struct Pair(int Count, float Weight)
        {
            public byte Small;
            public bool Flag;
            public readonly int Twice => Flag ? Count * 2 : Small;
            public void Bump(int by) { if (by < 0) return; Count += by; Flag = !Flag; }
            public static Pair operator +(Pair a, Pair b) => new(a.Count + b.Count, Programs.Tame(a.Weight + b.Weight)) { Flag = a.Flag ^ b.Flag };
        }

        public static partial class Programs
        {
            static ReadOnlySpan<short> Table => [3, -1, 4, 1, -500, 9, 2, 6];

            public static float Tame(float x) => MathF.Abs(x) < 1e-3f ? x * 0 : x;
            static double Tame(double x) => Math.Abs(x) < 1e-3 ? x * 0 : x;
            static T Poly<T>(T x, int shift) where T : IBinaryInteger<T> => (x * x + T.One) ^ (x >>> shift) ^ (x << shift);

            static long Bits(long x) => x;
            static long Bits(ulong x) => unchecked((long)x);
            static long Bits(bool x) => x ? 1 : 0;
            static long Bits(float x) => x != x ? -1 : BitConverter.SingleToInt32Bits(x);
            static long Bits(double x) => x != x ? -1 : BitConverter.DoubleToInt64Bits(x);
            static long Bits(Pair p) => ((long)p.Count << 32) ^ Bits(p.Weight) ^ (p.Small * 1000003L) ^ (p.Flag ? 1L << 62 : 0);

            public static long[] Run(Device device, long[] integerInputs, double[] realInputs, int length)
            {
                var pairInputs = new Pair[64];
                for (int i = 0; i < 64; i++)
                    pairInputs[i] = new((int)integerInputs[i], (float)realInputs[i]) { Small = (byte)(i * 37), Flag = i % 3 == 0 };
                using var integers = device.Upload(integerInputs);
                using var reals = device.Upload(realInputs);
                using var pairs = device.Upload(pairInputs);
                using var results = device.Allocate<long>(length);
                RunShaders(integers, reals, pairs, results);
                return results.ToArray();
            }
        }
        """;

    private static readonly long[] EdgeIntegers =
        [0, 1, -1, 2, 5, -6, 31, 32, 63, 64, 127, 128, 130, 255, 768, 32767, 65536, int.MaxValue, int.MinValue, uint.MaxValue, long.MaxValue, long.MinValue];

    private static readonly double[] EdgeReals =
    [
        0, -0.0, 1, -1, 0.5, -0.5, 1.5, 2.5, 255.9, -129.5, 16777217, 2147483648, -2147483649, 4294967296, 9.3e18, 1e30,
        double.NaN, double.PositiveInfinity, double.NegativeInfinity,
    ];

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileName(path) is var name && (name.StartsWith("System.", StringComparison.Ordinal) || name is "KernelDsl.Dsl.dll"
                or "KernelDsl.Backends.dll" or "KernelDsl.Compiler.dll" or "netstandard.dll"))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    private readonly int firstSeed;
    private readonly long[] integers;
    private readonly double[] reals;
    private readonly Func<Device, long[], double[], int, long[]> run;

    public ProgramBatch(int firstSeed)
    {
        this.firstSeed = firstSeed;
        var random = new Random(firstSeed);
        integers = [.. Enumerable.Range(0, 64).Select(_ => random.Next(3) switch
        {
            0 => EdgeIntegers[random.Next(EdgeIntegers.Length)],
            1 => random.Next(-20, 20),
            _ => random.NextInt64(long.MinValue, long.MaxValue),
        })];
        reals = [.. Enumerable.Range(0, 64).Select(_ =>
            random.Next(3) == 0 ? EdgeReals[random.Next(EdgeReals.Length)] : (random.Next(2) * 2 - 1) * (0.01 + (random.NextDouble() * 300)))];
        run = Compile().GetType("Programs")!.GetMethod("Run")!.CreateDelegate<Func<Device, long[], double[], int, long[]>>();
    }

    public long[] Run(Device device) => run(device, integers, reals, Size * ResultsPerProgram);

    public string Describe(int result) =>
        $"Seed {firstSeed + (result / ResultsPerProgram)}, invocation {result % ResultsPerProgram / ProgramWriter.Results}, "
        + $"result {result % ProgramWriter.Results}:\n{ProgramWriter.Write(firstSeed + (result / ResultsPerProgram))}";

    private string Source()
    {
        var text = new StringBuilder("using System;\nusing System.Numerics;\nusing KernelDsl;\npublic static partial class Programs\n{\n");
        for (int i = 0; i < Size; i++)
            text.Append(ProgramWriter.Write(firstSeed + i));
        text.Append("static void RunShaders(Buffer<long> integers, Buffer<double> reals, Buffer<Pair> pairs, Buffer<long> results)\n{\n");
        foreach (var group in new[] { Enumerable.Range(0, 1), Enumerable.Range(1, 4), Enumerable.Range(5, Size - 5) })
        {
            var calls = group.Select(i =>
                $"Run{firstSeed + i}(integers, reals, pairs, results, {i * ResultsPerProgram} + (id * {ProgramWriter.Results}), id, uniform);");
            text.Append(FormattableString.Invariant($$"""
                Shader.Create((int uniform) => { int id = Invocation.GlobalId.X; {{string.Join(' ', calls)}} },
                    new ShaderOptions { WorkgroupSize = {{ProgramWriter.WorkgroupSize}} }).Run(Launch.Invocations({{Invocations}}), {{firstSeed / Size % 5}} - 2);

                """));
        }

        return text.Append("}\n}\n").ToString();
    }

    private Assembly Compile()
    {
        var compilation = CSharpCompilation.Create(
            $"Random{firstSeed}",
            [CSharpSyntaxTree.ParseText(Prelude, path: "Prelude.cs"), CSharpSyntaxTree.ParseText(Source(), path: "Programs.cs")],
            References,
            new CSharpCompilationOptions(OutputKind.DynamicallyLinkedLibrary));
        CSharpGeneratorDriver.Create(new Codegen.Generator.ShaderGenerator()).RunGeneratorsAndUpdateCompilation(compilation,
            out var generated, out var problems);
        Assert.Empty(problems);

        using var image = new MemoryStream();
        Assert.DoesNotContain(generated.Emit(image).Diagnostics, problem => problem.Severity == DiagnosticSeverity.Error);
        image.Position = 0;
        return AssemblyLoadContext.Default.LoadFromStream(image);
    }
}
