using System.Runtime.InteropServices;
using Silk.NET.Vulkan;

namespace KernelDsl.Backends.Vulkan;

/// <summary>The names of layers or extensions, as the array of C strings that Vulkan takes.</summary>
internal sealed unsafe class NameList : IDisposable
{
    public NameList(List<string> names)
    {
        Count = (uint)names.Count;
        Pointer = (byte**)NativeMemory.Alloc(Count, (nuint)sizeof(byte*));
        for (int i = 0; i < names.Count; i++)
            Pointer[i] = (byte*)Marshal.StringToCoTaskMemUTF8(names[i]);
    }

    public delegate Result ListExtensions(uint* count, ExtensionProperties* extensions);

    public uint Count { get; }

    public byte** Pointer { get; }

    public static HashSet<string> Extensions(ListExtensions enumerateExtensionProperties)
    {
        uint count = 0;
        enumerateExtensionProperties(&count, null).Check("EnumerateExtensionProperties");
        var names = new HashSet<string>();
        fixed (ExtensionProperties* found = new ExtensionProperties[count + 1])
        {
            enumerateExtensionProperties(&count, found).Check("EnumerateExtensionProperties");
            for (int i = 0; i < count; i++)
                names.Add(VulkanLibrary.Text(found[i].ExtensionName));
        }

        return names;
    }

    public void Dispose()
    {
        for (int i = 0; i < Count; i++)
            Marshal.FreeCoTaskMem((nint)Pointer[i]);
        NativeMemory.Free(Pointer);
    }
}
