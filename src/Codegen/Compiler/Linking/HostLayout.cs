using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Linking;

/// <summary>How the running program lays a type out.</summary>
/// <param name="Type">A type with no type parameters.</param>
/// <param name="Size">Its size in an array, in bytes.</param>
/// <param name="Offsets">The byte offset of each leaf, in the order of <see cref="Leaves.Of"/>.</param>
internal sealed record HostLayout(PortableType Type, int Size, IReadOnlyList<int> Offsets);
