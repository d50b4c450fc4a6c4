namespace KernelDsl.Benchmarks;

/// <summary>A table of comparisons. Every class that derives from this one is found and run.</summary>
internal abstract class Suite
{
    /// <summary>One word, which picks the suite on the command line.</summary>
    public abstract string Name { get; }

    public static List<Suite> All() =>
    [
        .. typeof(Suite).Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(Suite)) && !type.IsAbstract)
            .Select(type => (Suite)Activator.CreateInstance(type)!)
            .OrderBy(suite => suite.Name, StringComparer.Ordinal),
    ];

    /// <summary>Adds the rows. Set-up belongs inside each row's function, so that a row that is filtered out costs nothing.</summary>
    public abstract void Run(Table table);
}
