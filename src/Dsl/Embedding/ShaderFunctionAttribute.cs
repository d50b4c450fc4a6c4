namespace KernelDsl;

/// <summary>
/// Lets shaders in other assemblies call this member, or every member of this type.
/// A helper in the same project as its shader needs no mark.
/// </summary>
[AttributeUsage(AttributeTargets.Method | AttributeTargets.Property | AttributeTargets.Constructor | AttributeTargets.Struct | AttributeTargets.Class,
    Inherited = false)]
public sealed class ShaderFunctionAttribute : Attribute;
