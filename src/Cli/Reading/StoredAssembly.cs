using System.Reflection;
using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using System.Runtime.InteropServices;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Cli;

/// <summary>An assembly as data. It is never loaded, since even reflection can start its initialisers.</summary>
internal sealed class StoredAssembly : IDisposable
{
    private readonly PEReader image;

    public StoredAssembly(string origin, byte[] bytes)
    {
        image = new PEReader(ImmutableCollectionsMarshal.AsImmutableArray(bytes));
        try
        {
            Metadata = image.GetMetadataReader();
            Name = Metadata.GetString(Metadata.GetAssemblyDefinition().Name);
        }
        catch (Exception error) when (error is BadImageFormatException or InvalidOperationException or OverflowException)
        {
            image.Dispose();
            throw new InputException($"{origin} is not a .NET assembly. Give a .cs file, or the .dll that the build made.");
        }

        Names = new MetadataNames(Metadata);
        foreach (var value in Attributes(Metadata.GetAssemblyDefinition().GetCustomAttributes(), typeof(AssemblyMetadataAttribute)))
        {
            var arguments = value;
            if (arguments.ReadSerializedString() is { } key && (StoredKeys.IsShader(key) || StoredKeys.IsLibrary(key)))
                Modules[key] = arguments.ReadSerializedString() ?? "";
        }
    }

    public string Name { get; }

    public MetadataReader Metadata { get; }

    public MetadataNames Names { get; }

    /// <summary>What the source generator embedded, by key.</summary>
    public Dictionary<string, string> Modules { get; } = [];

    public IEnumerable<string> References => Metadata.AssemblyReferences.Select(handle => Metadata.GetString(Metadata.GetAssemblyReference(handle).Name));

    /// <summary>Whether it is part of the KernelDsl package, of which the tool has its own copy.</summary>
    public static bool IsOurs(string name) =>
        name is "KernelDsl.Dsl" or "KernelDsl.Backends" or "KernelDsl.Compiler" or "KernelDsl.Portable" or "KernelDsl.Fft" or "KernelDsl.Reduce";

    /// <summary>A reader at the first argument of each attribute of a type.</summary>
    public IEnumerable<BlobReader> Attributes(CustomAttributeHandleCollection handles, Type type)
    {
        foreach (var attribute in handles.Select(Metadata.GetCustomAttribute).Where(attribute => Names.Member(attribute.Constructor).Owner == type.FullName))
        {
            var value = Metadata.GetBlobReader(attribute.Value);
            value.ReadUInt16();
            yield return value;
        }
    }

    public MethodBodyBlock BodyOf(MethodDefinition method) => image.GetMethodBody(method.RelativeVirtualAddress);

    /// <summary>The first bytes of a field that holds an array's initial elements.</summary>
    public byte[] DataOf(FieldDefinitionHandle field, int length) =>
        image.GetSectionData(Metadata.GetFieldDefinition(field).GetRelativeVirtualAddress()).GetReader().ReadBytes(length);

    public void Dispose() => image.Dispose();
}
