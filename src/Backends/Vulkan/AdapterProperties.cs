using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using Silk.NET.Core;
using Silk.NET.Vulkan;

namespace KernelDsl.Backends.Vulkan;

/// <summary>A device's features, properties and limits under the specification's names. They are gathered when first read.</summary>
internal sealed unsafe class AdapterProperties : IReadOnlyDictionary<string, string>
{
    private readonly Lazy<SortedDictionary<string, string>> all;

    public AdapterProperties(Adapter adapter) => all = new(() => Gather(adapter));

    public int Count => all.Value.Count;

    public IEnumerable<string> Keys => all.Value.Keys;

    public IEnumerable<string> Values => all.Value.Values;

    public string this[string key] => all.Value[key];

    public bool ContainsKey(string key) => all.Value.ContainsKey(key);

    public bool TryGetValue(string key, [MaybeNullWhen(false)] out string value) => all.Value.TryGetValue(key, out value);

    public IEnumerator<KeyValuePair<string, string>> GetEnumerator() => all.Value.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static SortedDictionary<string, string> Gather(Adapter adapter)
    {
        // Silk.NET's names differ from the specification's in the case of some letters.
        var found = new SortedDictionary<string, string>(StringComparer.OrdinalIgnoreCase)
        {
            ["extensions"] = string.Join(' ', adapter.Extensions.Order(StringComparer.Ordinal)),
        };
        Add(found, adapter.Properties);
        Add(found, adapter.Limits);
        Add(found, adapter.Features);
        Add(found, adapter.Properties11);
        Add(found, adapter.Features11);
        Add(found, adapter.Properties12);
        Add(found, adapter.Features12);
        Add(found, adapter.AtomicFloat);
        if (adapter.Version >= VulkanInstance.Version13)
        {
            AddVersion<PhysicalDeviceVulkan13Properties, PhysicalDeviceVulkan13Features>(
                found, adapter, StructureType.PhysicalDeviceVulkan13Properties, StructureType.PhysicalDeviceVulkan13Features);
        }

        if (adapter.Version >= VulkanInstance.Version14)
        {
            AddVersion<PhysicalDeviceVulkan14Properties, PhysicalDeviceVulkan14Features>(
                found, adapter, StructureType.PhysicalDeviceVulkan14Properties, StructureType.PhysicalDeviceVulkan14Features);
        }

        return found;
    }

    private static void AddVersion<
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicFields)] TProperties,
        [DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicFields)] TFeatures>(
        SortedDictionary<string, string> found, Adapter adapter, StructureType propertiesType, StructureType featuresType)
        where TProperties : unmanaged
        where TFeatures : unmanaged
    {
        var (properties, features) = (default(TProperties), default(TFeatures));
        adapter.QueryProperties(&properties, propertiesType);
        adapter.QueryFeatures(&features, featuresType);
        Add(found, properties);
        Add(found, features);
    }

    private static void Add<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicFields)] T>(
        SortedDictionary<string, string> found, T structure)
        where T : unmanaged
    {
        object boxed = structure;
        foreach (var field in typeof(T).GetFields(BindingFlags.Public | BindingFlags.Instance))
        {
            string? text = field.FieldType.IsPointer ? null : field.GetValue(boxed) switch
            {
                StructureType => null,
                Bool32 flag => flag ? "true" : "false",
                IFormattable value => value.ToString(null, CultureInfo.InvariantCulture),
                _ => null,
            };
            if (text is not null)
                found[char.ToLowerInvariant(field.Name[0]) + field.Name[1..]] = text;
        }
    }
}
