using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace KernelDsl.Tests.Generator;

/// <summary>The generator runs inside the compiler and the editor, on code of any size and in any state. An overflow here would end the tests.</summary>
public sealed class RobustnessTests
{
    [Theory]
    [InlineData("b[i] = i", " + i")]
    [InlineData("b[i] = Math.Abs(i)", ".CompareTo(i)")]
    [InlineData("_ = i is 0", " or 1")]
    public void An_expression_ten_thousand_deep_is_refused(string start, string link)
    {
        var project = new UserProject(UserProject.Program($"device.For(4, i => {start}{Repeat(link, 10_000)});"));
        Assert.Equal("KDSL0012", Assert.Single(project.Problems).Id);
    }

    [Fact]
    public void Deep_code_that_is_no_shader_is_left_alone() => Assert.Empty(
        new UserProject(UserProject.Program($"Parallel.For(0, 4, i => Console.Write(i{Repeat(" + i", 10_000)})); device.For(4, i => b[i] = i);")).Problems);

    [Fact]
    public void A_shader_beside_code_that_is_too_deep_to_bind_is_refused() => Assert.Equal("KDSL0012", Assert.Single(new UserProject(UserProject.Program(
        $"Parallel.For(0, 4, i => i{Repeat(".CompareTo(i)", 10_000)}); device.For(4, i => b[i] = i);")).Problems).Id);

    [Fact]
    public void An_expression_just_within_the_limit_runs() =>
        Assert.Equal([0, 481, 962, 1443], new UserProject(UserProject.Program($"device.For(4, i => b[i] = i{Repeat(" + i", 480)});")).Run());

    [Fact]
    public void A_switch_with_a_thousand_cases_runs() => Assert.Equal([0, 900, 1800, 2700], new UserProject(UserProject.Program(
        $"device.For(4, i => {{ switch (i * 300) {{ {Levels(1000, n => $"case {n}: b[i] = {3 * n}; break;")} }} }});")).Run());

    [Fact]
    public void A_long_chain_of_calls_is_refused()
    {
        var project = new UserProject(UserProject.Program(
            "device.For(4, i => b[i] = F0(i));", Levels(3000, n => $"static int F{n}(int x) => F{n + 1}(x);") + "static int F3000(int x) => x;"));
        Assert.Contains("100 deep", Assert.Single(project.Problems).ToString(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("x * x + 1")]
    [InlineData("b[x & 3]")]
    public void Exponential_inlining_is_stored_small_and_refused_at_launch(string leaf)
    {
        var project = new UserProject(UserProject.Program(
            Levels(60, n => $"int F{n}(int x) => F{n + 1}(F{n + 1}(x));") + $"int F60(int x) => {leaf}; device.For(4, i => b[i] = F0(i));"));
        Assert.InRange(project.GeneratedSource.Length, 0, 10_000);
        Assert.Contains("operations", Assert.Throws<ShaderCompilationException>(() => project.Run()).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("public int Sum() => L.Sum() + R.Sum();", "public int Sum() => V;", "Sum()")]
    [InlineData("public int Sum => L.Sum + R.Sum;", "public int Sum => V + Invocation.LocalIndex;", "Sum")]
    public void A_tree_of_host_objects_with_billions_of_paths_is_refused(string member, string leaf, string use)
    {
        var project = new UserProject(UserProject.Program(
            $"var root = new N0(); device.For(4, i => b[i] = root.{use});",
            Levels(40, n => $"class N{n} {{ public N{n + 1} L, R; {member} }}") + $"class N40 {{ public int V; {leaf} }}"));
        Assert.Equal("KDSL0012", Assert.Single(project.Problems).Id);
    }

    [Theory]
    [InlineData("S0 s = default;")]
    [InlineData("unsafe { b[i] = sizeof(S0); }")]
    [InlineData("b[i] = (default(S0), 1).Equals(default) ? 1 : 0;")]
    public void A_struct_with_billions_of_fields_is_refused(string use)
    {
        var project = new UserProject(UserProject.Program(
            $"device.For(4, i => {{ {use} }});", Levels(40, n => $"struct S{n} {{ S{n + 1} l, r; }}") + "struct S40 { int v; }"));
        Assert.Equal("KDSL0002", Assert.Single(project.Problems).Id);
    }

    /// <summary>As while typing: a few tokens of the samples are dropped, repeated or swapped for others.</summary>
    [Fact]
    public void Code_with_errors_is_never_a_bug_in_the_generator()
    {
        var cancellation = TestContext.Current.CancellationToken;
        var random = new Random(1);
        var trees = BuildModeTests.SampleFiles.Select(path => UserProject.Parse(File.ReadAllText(path), Path.GetFileName(path))).ToList();
        var catalog = trees.Single(tree => tree.FilePath == "SampleCatalog.cs");
        trees.Remove(catalog);

        var bugs = new List<string>();
        for (int round = 0; round < (UserProject.IsFullRun ? 600 : 36); round++)
        {
            var root = trees[round % trees.Count].GetRoot(cancellation);
            SyntaxToken[] tokens = [.. root.DescendantTokens().Where(token => token.Kind() is not (SyntaxKind.OpenBraceToken or SyntaxKind.CloseBraceToken))];
            string text = root.ToFullString();
            foreach (var token in random.GetItems(tokens, 25).Distinct().OrderByDescending(token => token.SpanStart))
            {
                var alike = Array.FindAll(tokens, other => other.RawKind == token.RawKind);
                string other = random.Next(6) switch { 0 => "", 1 => "null", 2 => random.GetItems(tokens, 1)[0].Text, _ => random.GetItems(alike, 1)[0].Text };
                text = $"{text[..token.SpanStart]} {other} {text[token.Span.End..]}";
            }

            // A few mistakes make Roslyn itself throw, with or without the generator.
            var compilation = UserProject.CompilationOf(catalog, UserProject.Parse(text));
            bugs.AddRange(new UserProject(compilation).Problems
                .Where(problem => problem.Id == "KDSL9999" || !problem.Id.StartsWith("KDSL", StringComparison.Ordinal))
                .Where(_ => Record.Exception(() => compilation.GetDiagnostics(cancellation)) is null)
                .Select(problem => $"Round {round}: {problem}"));
        }

        Assert.True(bugs.Count == 0, string.Join('\n', bugs));
    }

    private static string Repeat(string text, int count) => string.Concat(Enumerable.Repeat(text, count));

    private static string Levels(int count, Func<int, string> level) => string.Join('\n', Enumerable.Range(0, count).Select(level));
}
