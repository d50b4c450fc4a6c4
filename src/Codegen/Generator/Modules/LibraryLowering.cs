namespace KernelDsl.Codegen.Generator;

/// <summary>Makes a module of what one type exports: its shader functions, its stand-ins, and what generic code may call on it.</summary>
internal static class LibraryLowering
{
    public static bool HasShape(SyntaxNode node) =>
        node is TypeDeclarationSyntax type and not ExtensionBlockDeclarationSyntax && (IsMarked(type) || IsStructWithInterfaces(type));

    public static Translation Translate(FrontEnd front, TypeDeclarationSyntax syntax, CancellationToken cancellation)
    {
        if (front.Source.Model(syntax.SyntaxTree)!.GetDeclaredSymbol(syntax, cancellation) is not { } type)
            return Translation.Empty;
        var module = new ModuleBuilder(front, cancellation);

        // Host code may give the struct to a generic method that has a shader, or to a reduction, where no shader names it.
        if (type.AllInterfaces.Any(IsForGenericCode))
            ExportImplementations(module, type);
        foreach (var method in type.GetTypeMembers().Where(block =>
            block.IsExtension).Prepend(type).SelectMany(part => part.GetMembers()).OfType<IMethodSymbol>())
            ExportIfMarked(module, method, type, syntax);
        foreach (var standIn in ExportIndex.StandInsOf(type))
        {
            var request = new FunctionRequest(standIn.Method, Forwards: type.Arity > 0 || standIn.Method.IntrinsicName() is not null);
            module.Guard(() => module.Export(new Export(standIn.Owner, standIn.Member, standIn.Signature, module.Function(request, [], syntax))));
        }

        ExportTypeArguments(module);
        return module.Finish(StoredKeys.Library(Names.Full(type), module.Exports.Select(export => export.Owner).Distinct()), syntax);
    }

    public static void ExportTypeArguments(ModuleBuilder module)
    {
        // Exporting one struct's members may add another struct.
        for (int i = 0; i < module.TypeArguments.Count; i++)
        {
            if (!module.TypeArguments[i].Has(SymbolFacts.ShaderFunction))
                ExportImplementations(module, module.TypeArguments[i]);
        }
    }

    private static bool IsMarked(MemberDeclarationSyntax member) =>
        HasMark(member.AttributeLists) || member is TypeDeclarationSyntax type && type.Members.Any(inner => inner switch
        {
            ExtensionBlockDeclarationSyntax => IsMarked(inner),
            BasePropertyDeclarationSyntax { AccessorList: { } list } when list.Accessors.Any(accessor => HasMark(accessor.AttributeLists)) => true,
            _ => inner is not TypeDeclarationSyntax && HasMark(inner.AttributeLists),
        });

    private static bool HasMark(SyntaxList<AttributeListSyntax> lists) => lists.Any(list => list.Attributes.Any(attribute =>
        attribute.Name.GetLastToken().ValueText is "ShaderFunction" or "ShaderFunctionAttribute" or "ShaderSubstitutes"));

    private static bool IsStructWithInterfaces(TypeDeclarationSyntax type) =>
        type.Kind() is SyntaxKind.StructDeclaration or SyntaxKind.RecordStructDeclaration && type.BaseList is not null;

    private static bool IsForGenericCode(INamedTypeSymbol contract) =>
        Names.Full(contract) is var name
            && (!name.StartsWith("System.", StringComparison.Ordinal) || name.StartsWith("System.Numerics.", StringComparison.Ordinal)
            || name == "System.IComparable`1");

    /// <summary>Exports all that can be translated. If generic code needs one of the others, the linker names it.</summary>
    private static void ExportImplementations(ModuleBuilder module, INamedTypeSymbol type)
    {
        if (!module.Front.Types.IsData(type))
            return;
        var implementations = type.AllInterfaces.SelectMany(contract => contract.GetMembers()).Select(type.FindImplementationForInterfaceMember);
        var operators = type.GetMembers().Where(member => member is IMethodSymbol { MethodKind: MethodKind.UserDefinedOperator });
        foreach (var method in implementations.Concat(operators).OfType<IMethodSymbol>().Where(method => method.ContainingType.Same(type)))
        {
            if (!IsHostOnly(module, method))
                module.Attempt(() => Export(module, method, type.Syntax()!), _ => true);
        }
    }

    private static void ExportIfMarked(ModuleBuilder module, IMethodSymbol method, INamedTypeSymbol type, SyntaxNode at)
    {
        bool needsObject = !method.IsStatic && !type.IsValueType && !method.ContainingType.IsExtension;
        if (method.IntrinsicName() is not null || method.MethodKind == MethodKind.StaticConstructor
            || method.IsImplicitlyDeclared && type.IsStatic && method.AssociatedSymbol is null)
            return;
        if (method.Has(SymbolFacts.ShaderFunction) || method.AssociatedSymbol.Has(SymbolFacts.ShaderFunction))
        {
            module.Guard(() =>
                Export(module, needsObject ? throw new RefusalException(method.Syntax() ?? at, Rules.Export, Names.Display(method)) : method, at));
        }
        else if (type.Has(SymbolFacts.ShaderFunction) && method.DeclaredAccessibility != Accessibility.Private && !needsObject
            && !IsHostOnly(module, method) && !(method.IsStatic && method.IsAutomatic()))
        {
            bool mayBeForHost = method.IsImplicitlyDeclared || method.Parameters.Select(parameter => parameter.Type).Append(method.ReturnType)
                .Any(part => part is IArrayTypeSymbol || TypeMapper.ElementType(part)?.SpecialType == SpecialType.System_Char);
            module.Attempt(() => Export(module, method, at), _ => mayBeForHost);
        }
    }

    private static bool IsHostOnly(ModuleBuilder module, IMethodSymbol method) =>
        Names.Member(method) is "GetHashCode" or "Parse" or "TryParse" or "TryFormat"
        || method is { MethodKind: MethodKind.Constructor, IsImplicitlyDeclared: true }
        || method.Parameters.Select(parameter => parameter.Type).Append(method.ReturnType).Any(type => module.Front.Types.Find(type) is null);

    private static void Export(ModuleBuilder module, IMethodSymbol method, SyntaxNode at) => module.Export(new Export(
        Names.Owner(method), Names.Member(method), Names.ExportedSignature(method),
        module.Function(new FunctionRequest(SourceCode.DefinitionOf(method)), [], at)));
}
