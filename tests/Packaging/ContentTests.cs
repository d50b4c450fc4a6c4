using System.IO.Compression;
using System.Xml.Linq;

namespace KernelDsl.Tests.Packaging;

public sealed class ContentTests(Feed feed)
{
    private static readonly string[] Packages = ["KernelDsl", "KernelDsl.Cli", "KernelDsl.Mpi", "KernelDsl.Notebooks"];

    public static TheoryData<string> Names => [.. Packages];

    [Fact]
    public void There_are_four_packages() => Assert.Equal(
        Packages.Select(name => $"{name}.{feed.Version}.nupkg").Order(), Directory.GetFiles(feed.Folder, "*.nupkg").Select(Path.GetFileName).Order());

    [Theory, MemberData(nameof(Names))]
    public void A_package_has_a_readme_XML_docs_and_symbols(string name)
    {
        using ZipArchive package = Open(name, "nupkg"), symbols = Open(name, "snupkg");
        string assembly = name == "KernelDsl" ? "KernelDsl.Dsl" : name;

        Assert.Contains(package.Entries, entry => entry.FullName == "README.md");
        Assert.Contains(package.Entries, entry => entry.Name == $"{assembly}.dll");
        Assert.Contains(package.Entries, entry => entry.Name == $"{assembly}.xml");
        Assert.Contains(symbols.Entries, entry => entry.Name == $"{assembly}.pdb");
    }

    [Theory, MemberData(nameof(Names))]
    public void A_package_depends_on_no_layer_that_is_not_a_package(string name)
    {
        using var package = Open(name, "nupkg");
        using var manifest = package.GetEntry($"{name}.nuspec")!.Open();
        var own = XDocument.Load(manifest).Descendants().Where(element => element.Name.LocalName == "dependency")
            .Select(dependency => dependency.Attribute("id")!.Value).Where(id => id.StartsWith("KernelDsl", StringComparison.Ordinal));

        Assert.Equal(name is "KernelDsl" or "KernelDsl.Cli" ? [] : ["KernelDsl"], own);
    }

    private ZipArchive Open(string name, string extension) => ZipFile.OpenRead(Path.Combine(feed.Folder, $"{name}.{feed.Version}.{extension}"));
}
