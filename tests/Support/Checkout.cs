namespace KernelDsl.Tests;

internal static class Checkout
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(string relative) => Path.GetFullPath(Path.Combine(Root, relative));

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "KernelDsl.sln")))
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run from inside the checkout.");
        return folder.FullName;
    }
}
