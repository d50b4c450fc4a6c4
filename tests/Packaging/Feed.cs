using System.Security;
using KernelDsl.Tests.Packaging;

[assembly: AssemblyFixture(typeof(Feed))]

namespace KernelDsl.Tests.Packaging;

/// <summary>The packages of this checkout, packed once, and folders outside the checkout that restore from them.</summary>
public sealed class Feed : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public Feed()
    {
        string[] projects = Directory.GetFiles(Checkout.PathOf("src"), "*.csproj", SearchOption.AllDirectories);
        string packable = scratch.Write("packable.slnx", $"""
            <Solution>{string.Concat(projects.Select(project => $"""<Project Path="{SecurityElement.Escape(project)}" />"""))}</Solution>
            """);
        string configuration = new DirectoryInfo(AppContext.BaseDirectory).Name == "debug" ? "Debug" : "Release";
        new ExternalTool("dotnet") { WorkingDirectory = Checkout.Root }
            .Run("pack", packable, "-c", configuration, "--no-build", "--disable-build-servers", $"-p:PackageOutputPath={Folder}")
            .RequireSuccess();

        // A cache of its own, since the user's may hold another build under the same version. Theirs still saves downloads if it does not.
        string usual = Environment.GetEnvironmentVariable("NUGET_PACKAGES")
            ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile), ".nuget", "packages");
        bool isClean = Directory.Exists(usual) && Directory.GetDirectories(usual, "kerneldsl*").Length == 0;
        scratch.Write("nuget.config", $"""
            <configuration>
              <packageSources><add key="checkout" value="{SecurityElement.Escape(Folder)}" /></packageSources>
              <fallbackPackageFolders>{(isClean ? $"""<add key="usual" value="{SecurityElement.Escape(usual)}" />""" : "")}</fallbackPackageFolders>
            </configuration>
            """);
    }

    /// <summary>Where the .nupkg and .snupkg files are.</summary>
    public string Folder => scratch.PathOf("feed");

    public string Version => Path.GetFileNameWithoutExtension(Directory.GetFiles(Folder, "KernelDsl.*.nupkg").Min()!)["KernelDsl.".Length..];

    /// <summary>A new folder for a user's project.</summary>
    public string NewFolder(string name) => Directory.CreateDirectory(scratch.PathOf(name)).FullName;

    /// <summary>Writes a console project with the given lines in its project file.</summary>
    public string NewProject(string name, string program, string? lines = null)
    {
        scratch.Write($"{name}/Program.cs", program);
        scratch.Write($"{name}/{Path.GetFileName(name)}.csproj", $"""
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <TreatWarningsAsErrors>true</TreatWarningsAsErrors>
              </PropertyGroup>
              {lines ?? Reference("KernelDsl")}
            </Project>
            """);
        return scratch.PathOf(name);
    }

    public string Reference(string package) => $"""<ItemGroup><PackageReference Include="{package}" Version="{Version}" /></ItemGroup>""";

    public void Dispose() => scratch.Dispose();

    /// <summary>A program as a user would run it in one of these folders, with none of the checkout's build settings.</summary>
    internal ExternalTool Tool(string folder, string name = "dotnet", string? backend = null) => new(name)
    {
        WorkingDirectory = folder,
        Variables =
        {
            ["NUGET_PACKAGES"] = scratch.PathOf("cache"),
            ["NuGetAudit"] = "false",
            ["MSBUILDDISABLENODEREUSE"] = "1",

            // A compiler server would hold on to the generator in this folder after it is deleted, and fail later builds.
            ["UseSharedCompilation"] = "false",
            ["KERNELDSL_BACKEND"] = backend,
        },
    };
}
