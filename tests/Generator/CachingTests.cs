using Microsoft.CodeAnalysis;

namespace KernelDsl.Tests.Generator;

public sealed class CachingTests
{
    private const string Helper = "static class Helper { public static int Twice(int x) => 2 * x; static int Unused() => 1; }";

    private static readonly string Shaders = UserProject.Program("device.For(4, i => b[i] = Helper.Twice(i)); device.For(4, i => Console.Beep());");

    [Theory]
    [InlineData("Helper.cs", "=> 1", "=> 1 + 1", true)]
    [InlineData("Helper.cs", "static int Unused", "class Added { } static int Unused", true)]
    [InlineData("Program.cs", "b.ToArray()", "b.ToArray()[1..]", true)]
    [InlineData("Helper.cs", "2 * x", "3 * x", false)]
    [InlineData("Program.cs", "Twice(i)", "Twice(0)", false)]
    public void The_output_is_made_again_only_after_an_edit_that_a_shader_depends_on(string file, string before, string after, bool isCached)
    {
        var cancellation = TestContext.Current.CancellationToken;
        var compilation = UserProject.CompilationOf(UserProject.Parse(Shaders), UserProject.Parse(Helper, "Helper.cs"));
        var driver = UserProject.NewDriver().RunGenerators(compilation, cancellation);
        var tree = compilation.SyntaxTrees.Single(tree => tree.FilePath == file);
        Assert.Contains(before, tree.ToString(), StringComparison.Ordinal);

        var edited = compilation.ReplaceSyntaxTree(tree, UserProject.Parse(tree.ToString().Replace(before, after, StringComparison.Ordinal), file));
        var result = driver.RunGenerators(edited, cancellation).GetRunResult().Results.Single();

        var outputs = result.TrackedOutputSteps.SelectMany(step => step.Value).SelectMany(step => step.Outputs).ToList();
        Assert.Equal(2, outputs.Count);
        Assert.Equal(isCached ? 2 : 1, outputs.Count(output => output.Reason == IncrementalStepRunReason.Cached));
        Assert.Equal("KDSL0006", Assert.Single(result.Diagnostics).Id);
    }

    [Fact]
    public void Code_with_no_shaders_gets_no_source()
    {
        var project = new UserProject("class C { static void For(int n, Action<int> body) { } void M() => For(1, i => Console.Beep()); }");
        Assert.Empty(project.Problems);
        Assert.Equal(2, project.Output.SyntaxTrees.Count());
    }
}
