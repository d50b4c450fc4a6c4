using System.Collections.Immutable;
using System.Reflection.Metadata;

namespace KernelDsl.Cli;

/// <summary>A field or method. Types are named as their generic definitions are in metadata: <c>Outer+Inner`1</c>.</summary>
internal sealed record Member(string Owner, string Name)
{
    /// <summary>A field's type, or a method's result.</summary>
    public string Type { get; init; } = "";

    public ImmutableArray<string> Parameters { get; init; } = [];

    public bool IsInstanceMethod { get; init; }

    public bool Equals(Member? other) => other is not null && Owner == other.Owner && Name == other.Name;

    public override int GetHashCode() => HashCode.Combine(Owner, Name);
}

/// <summary>Turns an assembly's handles into names.</summary>
internal sealed class MetadataNames(MetadataReader metadata) : ISignatureTypeProvider<string, object?>
{
    public string Type(EntityHandle handle) => handle.Kind switch
    {
        HandleKind.TypeDefinition when metadata.GetTypeDefinition((TypeDefinitionHandle)handle) is var type =>
            Qualified(type.GetDeclaringType(), type.Namespace, type.Name),
        HandleKind.TypeReference when metadata.GetTypeReference((TypeReferenceHandle)handle) is var type =>
            Qualified(type.ResolutionScope.Kind == HandleKind.TypeReference ? type.ResolutionScope : default, type.Namespace, type.Name),
        HandleKind.TypeSpecification => metadata.GetTypeSpecification((TypeSpecificationHandle)handle).DecodeSignature(this, null),
        _ => "",
    };

    public Member Member(EntityHandle handle) => handle.Kind switch
    {
        HandleKind.FieldDefinition when metadata.GetFieldDefinition((FieldDefinitionHandle)handle) is var field =>
            Named(field.GetDeclaringType(), field.Name) with { Type = field.DecodeSignature(this, null) },
        HandleKind.MethodDefinition when metadata.GetMethodDefinition((MethodDefinitionHandle)handle) is var method =>
            Signed(Named(method.GetDeclaringType(), method.Name), method.DecodeSignature(this, null)),
        HandleKind.MemberReference when metadata.GetMemberReference((MemberReferenceHandle)handle) is var member =>
            member.GetKind() == MemberReferenceKind.Field
                ? Named(member.Parent, member.Name) with { Type = member.DecodeFieldSignature(this, null) }
                : Signed(Named(member.Parent, member.Name), member.DecodeMethodSignature(this, null)),
        HandleKind.MethodSpecification => Member(metadata.GetMethodSpecification((MethodSpecificationHandle)handle).Method),
        _ => Signed(new Member("", ""), metadata.GetStandaloneSignature((StandaloneSignatureHandle)handle).DecodeMethodSignature(this, null)),
    };

    public string GetPrimitiveType(PrimitiveTypeCode typeCode) => $"System.{typeCode}";

    public string GetTypeFromDefinition(MetadataReader reader, TypeDefinitionHandle handle, byte rawTypeKind) => Type(handle);

    public string GetTypeFromReference(MetadataReader reader, TypeReferenceHandle handle, byte rawTypeKind) => Type(handle);

    public string GetTypeFromSpecification(MetadataReader reader, object? genericContext, TypeSpecificationHandle handle, byte rawTypeKind) => Type(handle);

    public string GetGenericInstantiation(string genericType, ImmutableArray<string> typeArguments) => genericType;

    public string GetModifiedType(string modifier, string unmodifiedType, bool isRequired) => unmodifiedType;

    public string GetPinnedType(string elementType) => elementType;

    public string GetSZArrayType(string elementType) => "";

    public string GetArrayType(string elementType, ArrayShape shape) => "";

    public string GetByReferenceType(string elementType) => "";

    public string GetPointerType(string elementType) => "";

    public string GetFunctionPointerType(MethodSignature<string> signature) => "";

    public string GetGenericMethodParameter(object? genericContext, int index) => "";

    public string GetGenericTypeParameter(object? genericContext, int index) => "";

    private static Member Signed(Member method, MethodSignature<string> signature) =>
        method with { Type = signature.ReturnType, Parameters = signature.ParameterTypes, IsInstanceMethod = signature.Header.IsInstance };

    private Member Named(EntityHandle owner, StringHandle name) => new(Type(owner), metadata.GetString(name));

    private string Qualified(EntityHandle outer, StringHandle space, StringHandle name) =>
        (!outer.IsNil ? Type(outer) + "+" : metadata.GetString(space) is { Length: > 0 } prefix ? prefix + "." : "") + metadata.GetString(name);
}
