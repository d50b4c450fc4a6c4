namespace KernelDsl.Embedding;

// The front end finds these by name on KernelDsl's own members.

/// <summary>Marks the delegate parameter of an entry point. Its argument is lowered, and the entry point takes a <see cref="ShaderSite"/>'s parts.</summary>
[AttributeUsage(AttributeTargets.Parameter)]
internal sealed class ShaderBodyAttribute : Attribute;

/// <summary>A shader's use of this member becomes the intrinsic of that name. Its body runs only on the host and on Debug.</summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Property)]
internal sealed class ShaderIntrinsicAttribute(string name) : Attribute
{
    public string Name { get; } = name;
}

/// <summary>
/// Each public method of this static class stands in for the owners' member that has the same metadata name (<c>op_Addition</c>,
/// <c>get_Length</c>) and parameter types, a receiver first. If the class has a type parameter, it stands for each owner in turn,
/// or for each of <see cref="Over"/>.
/// </summary>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true)]
internal sealed class ShaderSubstitutesAttribute(params Type[] owners) : Attribute
{
    public Type[] Owners { get; } = owners;

    public Type[] Over { get; set; } = [];
}

/// <summary>Names the member that a substitute stands in for, where C# cannot: <c>.ctor</c>, or conversions that differ only in their result.</summary>
[AttributeUsage(AttributeTargets.Method, AllowMultiple = true)]
internal sealed class StandsForAttribute(string member) : Attribute
{
    public string Member { get; } = member;

    /// <summary>The interface, if the member is an explicit implementation that differs from a public one.</summary>
    public Type? Through { get; set; }
}
