namespace KernelDsl.Codegen.Portable;

/// <summary>The modules of one assembly. Each is read when it is first asked for, and is the same object from then on.</summary>
/// <param name="error">Makes the exception for a module that cannot be read.</param>
internal sealed class ModuleStore(Func<string, Exception> error)
{
    private readonly Dictionary<string, Entry> shaders = [];
    private readonly List<Entry> libraries = [];
    private readonly Dictionary<string, List<PortableModule>> librariesByOwner = [];

    public bool IsEmpty => shaders.Count + libraries.Count == 0;

    /// <summary>Takes one of the assembly's metadata pairs, and ignores it if it is not a module. All are added before the store is shared.</summary>
    public void Add(string? key, string? text)
    {
        if (key is null || text is null)
            return;
        if (StoredKeys.IsShader(key))
            shaders[key] = new Entry(key, text);
        else if (StoredKeys.IsLibrary(key))
            libraries.Add(new Entry(key, text));
    }

    public PortableModule? Shader(string key) => shaders.TryGetValue(key, out var entry) ? Open(entry) : null;

    /// <summary>The library modules that export a member of this type.</summary>
    public IReadOnlyList<PortableModule> LibrariesOf(string owner)
    {
        lock (librariesByOwner)
        {
            if (librariesByOwner.TryGetValue(owner, out var modules))
                return modules;
            modules = [];
            foreach (var entry in libraries)
            {
                if (StoredKeys.HasOwner(entry.Key, owner))
                    modules.Add(Open(entry));
            }

            return librariesByOwner[owner] = modules;
        }
    }

    public bool Holds(PortableModule module)
    {
        foreach (var entry in shaders.Values)
        {
            if (ReferenceEquals(entry.Module, module))
                return true;
        }

        return libraries.Exists(entry => ReferenceEquals(entry.Module, module));
    }

    private PortableModule Open(Entry entry)
    {
        lock (entry)
            return entry.Module ??= ModuleReader.Read(entry.Text, error);
    }

    private sealed class Entry(string key, string text)
    {
        public string Key => key;

        public string Text => text;

        public PortableModule? Module { get; set; }
    }
}
