using System.Globalization;
using System.Reflection;
using KernelDsl.Codegen.Generator;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace KernelDsl.Tests.Generator;

/// <summary>Each case is valid C#, and gets one error, on the span between « and », whose message has the given words.</summary>
public sealed class DiagnosticTests
{
    private static readonly Case[] All =
    [
        InShader(1, "loop with break", "«goto» end; end: b[i] = 1;"),
        InShader(1, "goto", "switch (i) { case 0: «goto» case 1; case 1: break; }"),
        InShader(1, "Atomic", "«lock» (b) b[0]++;"),
        InShader(1, "Dispose of things on the host", "«using» (b) { }"),
        InShader(1, "on the host, and capture a bool", "if (b == «null») b[0] = 1;"),
        InShader(1, "on the host, and capture a bool", "if (b is «not null») b[0] = 1;"),
        InShader(1, "on the host, and capture a bool", "b[i] = «some ?? 2»;", "static int? some;"),
        InShader(1, "on the host, and capture a bool", "b[i] = («f ?? f»).Length;"),
        InShader(1, "directly in the brackets", "Index last = «^1»; b[0] = 1;"),
        InShader(1, "directly in the brackets", "Range all = «1..2»; b[0] = 1;"),
        InShader(1, "CopyTo", "Span<int> a = [1], c = [«.. a», 2];"),
        InShader(1, "Span<T>", "unsafe { int* p = «stackalloc int[4]»; }"),
        InShader(1, "ref or a span", "unsafe { b[i] = «*&i»; }"),
        InShader(1, "typeof(A) == typeof(B)", "var type = «typeof(int)»;"),
        InShader(1, "Loop over a span", "foreach (int item in «list») b[i] += item;", "static List<int> list = [];"),
        InShader(1, "default", "b[i] = Make<int>();", "static T Make<T>() where T : new() => «new T»();"),
        InShader(1, "Capture it in a variable", "unsafe { b[i] = «sizeof((byte, int))»; }"),
        InShader(1, "Index it with an int", "b[i] = Table[«1..»].Length;", "static readonly int[] Table = [1, 2];"),
        InShader(1, "underlying integer", "b[i] = «Outer»(DayOfWeek.Monday);", "static int Outer<T>(T x) => Kind(x); static int Kind<T>(T x) => x is int ? 1 : 0;"),
        InShader(1, "underlying integer", "b[i] = Kind(i);", "static int Kind<T>(T x) => «typeof(char)» == typeof(T) ? 1 : 0;"),
        InShader(1, "local on the host", "b[i] = «Cache<char>.Value»;", "static class Cache<T> { public static int Value; }"),
        InShader(1, "Test the length", "b[i] = Table is «[_, .. [1]]» ? 1 : 0;", "static readonly int[] Table = [1, 2];"),
        OnHost(1, "Wait on the host", "device.For(4, async i «=>» await Task.Yield());"),
        InShader(2, "Shader.Print", "var text = «\"a\"»;"),
        InShader(2, "Shader.Print", "var text = «$\"{i}\"»;"),
        InShader(2, "double", "decimal price = «i»; b[i] = (int)price;"),
        InShader(2, "int or long", "nint size = «i»; b[i] = (int)size;"),
        InShader(2, "value and a bool", "int? maybe = «i»; "),
        OnHost(2, "value and a bool", "int? maybe = 1; device.For(4, i => b[i] = «maybe.Value»);"),
        InShader(1, "value and a bool", "int? maybe = «null»;"),
        InShader(2, "Use a struct", "object boxed = «i»;"),
        InShader(2, "Use a struct", "b[i] = Use(«host»);", "static Program host = new(); static int Use(Program p) => 1;"),
        InShader(2, "'Name'", "var item = «new Named»();", "struct Named { public string Name; }"),
        InShader(2, "Pass that field separately", "var item = «new View»();", "ref struct View { public Span<int> Items; }"),
        InShader(2, "InlineArray", "var item = «new Fixed»();", "unsafe struct Fixed { public fixed int Items[4]; }"),
        InShader(2, "overlap", "var item = «new Union»();", """
            [System.Runtime.InteropServices.StructLayout(System.Runtime.InteropServices.LayoutKind.Explicit)]
            struct Union { [System.Runtime.InteropServices.FieldOffset(0)] public int A; [System.Runtime.InteropServices.FieldOffset(2)] public short B; }
            """),
        InShader(2, "private to .NET", "Int128 wide = «i»;"),
        InShader(3, "stackalloc", "var items = «new int[4]»;"),
        InShader(3, "stackalloc", "int[] items = «[1, i]»;"),
        InShader(3, "struct", "var list = «new List<int>»();"),
        InShader(3, "struct", "var pair = «new { A = i }»;"),
        InShader(3, "stackalloc", "b[i] = «Sum»(1, 2);", "static int Sum(params int[] values) => values[0];"),
        InShader(4, "loop", "b[i] = Down(i);", "static int Down(int n) => n == 0 ? 0 : «Down»(n - 1);"),
        InShader(4, "'Even'", "b[i] = Even(i);", "static int Even(int n) => n == 0 ? 1 : Odd(n - 1); static int Odd(int n) => «Even»(n - 1);"),
        InShader(4, "loop", "int Down(int n) => n == 0 ? i : «Down»(n - 1); b[i] = Down(i);"),
        InShader(5, "status", "if (i > 9) «throw» new ArgumentException();"),
        InShader(5, "status", "b[i] = i switch { 0 => 1, _ => «throw» new ArgumentException() };"),
        InShader(5, "status", "«try» { b[i] = 1; } finally { }"),
        InShader(5, "status", "b[i] = Use(new Square());", """
            interface IShape { int Area(); }
            struct Square : IShape { public int Area() => «throw» new NotSupportedException(); }
            static int Use<T>(T shape) where T : IShape => shape.Area();
            """),
        InShader(6, "Shader.Print", "Console.«WriteLine»(i);"),
        InShader(6, "before the launch", "b[i] = Random.Shared.«Next»();"),
        InShader(6, "before the launch", "b[i] = Enumerable.Range(0, i).«Sum»();"),
        InShader(6, "before the launch", "b.«Fill»(1);"),
        InShader(6, "struct of your own", "b[i] = «Order»((i, 1), (2, 2));", "static int Order<T>(T x, T y) where T : IComparable<T> => x.CompareTo(y);"),
        InShader(6, "struct of your own", "Span<(int, int)> pairs = [(i, 1)]; b[i] = pairs.«IndexOf»((1, 1));"),
        InShader(6, "Write a loop", "Span<(int, int)> pairs = [(i, 1)]; pairs.«Sort»();"),
        InShader(6, "no C# body", "b[i] = Outside();", "[System.Runtime.InteropServices.DllImport(\"c\")] static extern int «Outside»();"),
        InShader(6, "Implement it in 'Program.Square'", "b[i] = «Use»(new Square());", """
            interface IShape { int Area() => 1; }
            struct Square : IShape;
            static int Use<T>(T shape) where T : IShape => shape.Area();
            """),
        OnHost(7, "device.Upload", "int[] host = [1]; device.For(4, i => b[i] = «host»[i]);"),
        OnHost(7, "device.Upload", "int[] host = [1]; device.For(4, i => «host»[i] = 1);"),
        OnHost(7, "device.Upload", "List<int> host = [1]; device.For(4, i => b[i] = «host»[i]);"),
        OnHost(7, "device.Upload", "int[,] host = { { 1 } }; device.For(4, i => b[i] = «host»[0, i]);"),
        OnHost(7, "device.Upload", "int[] host = [1]; device.For(4, i => { foreach (int item in «host») b[i] += item; });"),
        OnHost(7, "separate variable", "Buffer<int>[] many = [b]; device.For(4, i => «many»[0][i] = 1);"),
        InShader(7, "static readonly", "b[i] = «table»[i];", "static int[] table = [1];"),
        InShader(7, "Size(axis)", "b[i] = «b.Shape»[0];"),
        OnHost(8, "Buffer<T>", "int sum = 0; device.For(4, i => «sum» += b[i]);"),
        OnHost(8, "Buffer<T>", "int count = 0; device.For(4, i => System.Threading.Interlocked.Increment(ref «count»));"),
        OnHost(8, "Buffer<T>", "var pair = (A: 1, B: 2); device.For(4, i => «pair.A»++);"),
        OnHost(8, "Buffer<T>", "var step = new Variable<int>(1); device.For(4, i => «step.Value» = i);"),
        OnHost(8, "copy the value", "Tally tally = default; device.For(4, i => «tally».Add());", "struct Tally { int count; public void Add() => count++; }"),
        InShader(8, "Buffer<T>", "«Total» = i;", "static int Total { get; set; }"),
        InShader(8, "Buffer<T>", "«Table[0]» = i;", "static readonly int[] Table = [1];"),
        InShader(8, "Buffer<T>", "«Table».AsSpan()[0] = i;", "static readonly int[] Table = [1];"),
        OnHost(9, "line 7", "Shader.Create(() => { if (Invocation.LocalIndex < 4) Workgroup.«Barrier»(); });"),
        OnHost(9, "outside it", "Shader.Create(() => { int i = Invocation.GlobalId.X; if (i >= b.Length) return; «Wait»(); });", "static void Wait() => Workgroup.Barrier();"),
        OnHost(9, "outside it", "Shader.Create(() => { for (int i = Invocation.LocalId.X; i < 9; i += 4) Workgroup.«Barrier»(); });"),
        OnHost(10, "Rename", "int k = 1; int Outer() => «k»; Action<int> run = k => device.For(4, i => b[i] = Outer() + k);"),
        OnHost(10, "Rename", "switch (b.Length) { case > 9 and var k: Task.Run(() => k); break; case var k: device.For(4, i => b[i] = «k»); break; }"),
        InShader(11, "another variable", "var target = b; «target» = b;"),
        InShader(11, "another variable", "ref int cell = ref b[0]; «cell» = ref b[1];"),
        InShader(11, "where it is declared", "Func<int, int> «step»;"),
        InShader(12, "500 deep", $"b[i] = Deep(i);", $"static int «Deep»(int x) => x{string.Concat(Enumerable.Repeat(" + x", 600))};"),
        InShader(14, "Seal", "b[i] = host.«Step»(i);", "static Program host = new(); public virtual int Step(int x) => x;"),
        InShader(14, "Shader.Function", "b[i] = step.«Apply»(i);", "interface IStep { int Apply(int x); } static IStep step;"),
        InShader(15, "in the call", "Shader.Print(«text»);", "static string text = \"a\";"),
        InShader(15, "one by one", "Shader.Print($\"{«Invocation.GlobalId»}\");"),
        InShader(15, "Cast", "Shader.Print($\"{«(DayOfWeek)i»}\");"),
        InShader(16, "Pass it in", "b[i] = Read<float>();", "static int Read<T>() => «Cache<T>.Value»; static class Cache<T> { public static int Value; }"),
        OnHost(17, "Shader.Function", "device.For(4, «b.Length > 2 ? i => b[i] = 1 : i => b[i] = 2»);"),
        OnHost(17, "Write a lambda", "device.For(4, «new List<int>().Add»);"),
        OnHost(18, "static", "", "[ShaderFunction] public int «Scale»(int x) => x;"),
    ];

    public static TheoryData<int> Cases => [.. Enumerable.Range(0, All.Length)];

    private static IEnumerable<string> Ids => typeof(Rules).GetFields(BindingFlags.Public | BindingFlags.Static)
        .Select(rule => ((DiagnosticDescriptor)rule.GetValue(null)!).Id);

    [Theory, MemberData(nameof(Cases))]
    public void What_cannot_be_translated_is_an_error_on_the_offending_token(int index)
    {
        var (number, words, marked) = All[index];
        string source = marked.Replace("«", "").Replace("»", "");
        var project = new UserProject(source);

        Assert.Empty(project.Output.GetDiagnostics(TestContext.Current.CancellationToken).Where(problem => problem.Severity == DiagnosticSeverity.Error));
        var expected = TextSpan.FromBounds(marked.IndexOf('«'), marked.IndexOf('»') - 1);
        Assert.True(
            project.Problems is [{ Severity: DiagnosticSeverity.Error } only] && only.Id == $"KDSL{number:D4}" && only.Location.SourceSpan == expected
                && only.GetMessage(CultureInfo.InvariantCulture).Contains(words, StringComparison.Ordinal),
            $"Expected KDSL{number:D4} '{words}' on «{source[expected.Start..expected.End]}», and got: " + string.Join(" AND ", project.Problems.Select(problem =>
                $"«{source.Substring(problem.Location.SourceSpan.Start, problem.Location.SourceSpan.Length)}» {problem.Id} {problem.GetMessage(CultureInfo.InvariantCulture)}")));
    }

    [Fact]
    public void Two_different_shaders_with_one_text_on_one_line_are_both_refused()
    {
        string source = UserProject.Program("{ int k = 1; device.For(4, i => f[i] = k); } { float k = 2; device.For(4, i => f[i] = k); }");
        var problems = new UserProject(source).Problems;

        Assert.Equal(["KDSL0013", "KDSL0013"], problems.Select(problem => problem.Id));
        Assert.Equal(
            [new TextSpan(source.IndexOf("=>", StringComparison.Ordinal), 2), new TextSpan(source.LastIndexOf("=>", StringComparison.Ordinal), 2)],
            problems.Select(problem => problem.Location.SourceSpan));
        Assert.Contains("separate lines", problems[0].GetMessage(CultureInfo.InvariantCulture), StringComparison.Ordinal);
    }

    [Fact]
    public void One_build_shows_the_problems_of_every_statement_and_keeps_the_other_shaders()
    {
        var project = new UserProject(UserProject.Program("""
            device.For(4, i => b[i] = i + 1);
            Action never = () => device.For(4, i => { Console.Beep(); var items = new int[2]; items[0] = 1; throw null; });
            """));

        Assert.Equal(["KDSL0006", "KDSL0003", "KDSL0005"], project.Problems.Select(problem => problem.Id));
        Assert.Equal([1, 2, 3, 4], UserProject.Run(UserProject.Load(project.Emit())));
    }

    [Fact]
    public void A_bug_in_the_generator_is_an_error_on_the_call()
    {
        // The front end is asked about syntax that is not in its compilation, which makes Roslyn throw.
        var call = UserProject.Parse("class C { void M() => device.For(4, i => { }); }").GetRoot(TestContext.Current.CancellationToken)
            .DescendantNodes().Single(FrontEnd.IsCandidate);
        var problem = Assert.Single(FrontEnd.Of(UserProject.CompilationOf()).Translate(call, TestContext.Current.CancellationToken).Problems);

        Assert.Equal(("KDSL9999", new TextSpan(29, 3)), (problem.Rule.Id, problem.Span));
        Assert.Contains("report it", problem.ToDiagnostic().GetMessage(CultureInfo.InvariantCulture), StringComparison.Ordinal);
    }

    [Fact]
    public void Every_diagnostic_has_a_case() =>
        Assert.Equal(Ids.Order(), All.Select(known => $"KDSL{known.Number:D4}").Union(["KDSL0013", "KDSL9999"]).Order());

    [Fact]
    public void Every_diagnostic_has_an_entry_in_the_docs() => Assert.Equal(
        Ids.Order(),
        File.ReadLines(Checkout.PathOf("docs/diagnostics.md")).Where(line => line.StartsWith("## KDSL", StringComparison.Ordinal)).Select(line => line[3..11]));

    private static Case InShader(int number, string words, string body, string members = "") =>
        OnHost(number, words, $"device.For(4, i => {{ {body} }});", members);

    private static Case OnHost(int number, string words, string statements, string members = "") =>
        new(number, words, UserProject.Program(statements, members));

    private sealed record Case(int Number, string Words, string Source);
}
