namespace KernelDsl.Codegen.Portable;

/// <summary>The unit that is stored. The contract is in README.md beside this file.</summary>
internal sealed record PortableModule(IReadOnlyList<PortableFunction> Functions, IReadOnlyList<Capture> Captures, IReadOnlyList<Export> Exports);

internal sealed record PortableFunction(
    string Name,
    int TypeParameterCount,
    int ParameterCount,
    IReadOnlyList<Local> Locals,
    PortableType ResultType,
    IReadOnlyList<PortableStatement> Body,
    SourcePosition Position);

/// <summary>A parameter or local. One that the front end made up has an empty name.</summary>
internal sealed record Local(string Name, PortableType Type, bool IsReference = false);

/// <summary>A function that other modules may call, or that generic code may find on its owner.</summary>
/// <param name="Owner">The <see cref="TypeName.FullName"/> of the type whose member it is, or stands in for.</param>
/// <param name="Member">The member's metadata name, as in <c>op_Addition</c> or <c>get_Length</c>, without any interface prefix.</param>
/// <param name="Signature">Tells overloads apart, as <see cref="Signatures"/> describes.</param>
/// <param name="Function">Its index in the module.</param>
internal sealed record Export(string Owner, string Member, string Signature, int Function);

internal enum CaptureRoot : byte
{
    /// <summary>A local or parameter of the host's method: a field of the delegate's closure, or of one that encloses it.</summary>
    Local,

    /// <summary>The host's <c>this</c>. In a script, the earlier submission that declares the first member.</summary>
    This,

    /// <summary>A static field or property of <see cref="Capture.StaticOwner"/>.</summary>
    Static,
}

/// <summary>A host value that is read at each launch.</summary>
/// <param name="Root">Where the path starts.</param>
/// <param name="Path">The local's name if the root is one, then the names of the fields and properties to follow.</param>
/// <param name="Type">The type at the end of the path. A span is a <c>static readonly</c> array, which becomes a constant table.</param>
/// <param name="StaticOwner">The type that declares a static root, or for a script's variable its submission.</param>
/// <param name="StaticOwnerArguments">That type's type arguments.</param>
internal sealed record Capture(
    CaptureRoot Root, IReadOnlyList<string> Path, PortableType Type, TypeName? StaticOwner, IReadOnlyList<PortableType> StaticOwnerArguments)
{
    /// <summary>A step of a path that stays on the same object, and has the next name looked up from its base class.</summary>
    public const string BaseStep = "<base>";
}
