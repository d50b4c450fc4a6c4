namespace KernelDsl.Codegen.Generator;

/// <summary>The bodies that C# writes: automatic accessors, and a record struct's equality and Deconstruct.</summary>
internal static class SynthesizedMembers
{
    public static List<PortableStatement>? BodyOf(FunctionScope scope)
    {
        var (method, at, line) = (scope.Method, scope.Syntax, FunctionScope.Line(scope.Syntax));
        var parameters = method.Parameters.Select(parameter => (PortableExpression)scope.Find(parameter)!).ToList();
        if (method.IsAutomatic() && scope.This is not null)
        {
            var field = new FieldOf(scope.This, Names.BackingField((IPropertySymbol)method.AssociatedSymbol!));
            return [method.ReturnsVoid ? new Evaluation(new Assignment(field, parameters[0]), line) : new Result(field, line)];
        }

        // Only generic code calls such a getter. Other code captures the property where it uses it.
        if (method is { IsStatic: true, ReturnsVoid: false, AssociatedSymbol: { } shared } && method.IsAutomatic())
            return [new Result(scope.Captures.Read(scope.Captures.OwnerOf(shared, null)!.Then(shared, [Names.BackingField((IPropertySymbol)shared)]),
                method.ReturnType, at), line)];

        if (method is not { IsImplicitlyDeclared: true, ContainingType: { IsRecord: true, IsValueType: true } record })
            return null;
        return method.Name switch
        {
            "Equals" => [new Result(FieldsEqual(scope, record, scope.This!, parameters[0], at), line)],
            "op_Equality" => [new Result(Equal(scope, record, parameters[0], parameters[1], at), line)],
            "op_Inequality" => [new Result(Build.Not(Equal(scope, record, parameters[0], parameters[1], at), line), line)],
            "Deconstruct" => [.. method.Parameters.Select((part, i) => new Evaluation(new Assignment(parameters[i], Positional(part.Name)), line))],
            _ => null,
        };

        PortableExpression Positional(string name) => record.GetMembers(name)[0] is IPropertySymbol { GetMethod: { } getter } && !getter.IsAutomatic()
            ? scope.Calls.Emit(getter, [new RefOf(scope.This!, IsReadOnly: true)], at)
            : new FieldOf(scope.This!, record.GetMembers(name)[0] is IPropertySymbol property ? Names.BackingField(property) : name);
    }

    /// <summary>As <c>EqualityComparer&lt;T&gt;.Default</c> has it, where NaN equals NaN. Both operands are fixed places.</summary>
    public static PortableExpression Equal(FunctionScope scope, ITypeSymbol type, PortableExpression left, PortableExpression right, SyntaxNode at)
    {
        int line = FunctionScope.Line(at);
        if (TypeMapper.PrimitiveOf(type) is { } kind)
        {
            var same = Build.Binary(Operation.Equal, left, right, line);
            var bothNaN = Build.All([Build.Binary(Operation.NotEqual, left, left, line), Build.Binary(Operation.NotEqual, right, right, line)], line);
            return kind is Primitive.Single or Primitive.Double ? Build.Binary(Operation.OrElse, same, bothNaN, line) : same;
        }

        if (type is not INamedTypeSymbol composite)
            return new ConstrainedCall(scope.Types.Map(type, at), "Equals", "", TypeMapper.Boolean, [new RefOf(left, IsReadOnly: true), right], line);
        var overloads = type.GetMembers().OfType<IMethodSymbol>().Where(method => Names.Member(method) == "Equals" && !method.IsStatic).ToList();
        var typed = overloads.Find(method => method.Parameters is [{ RefKind: RefKind.None } other] && other.Type.Same(type));
        if (type.IsTupleType || overloads.Count == 0 && TypeMapper.InlineLength(type) == 0)
            return FieldsEqual(scope, composite, left, right, at);
        return typed is not null && type.AllInterfaces.Any(contract => contract.Is("System.IEquatable`1"))
            ? scope.Calls.Emit(typed, [new RefOf(left, IsReadOnly: true), right], at)
            : throw new RefusalException(at, Rules.Call, $"{Names.Display(type)}.Equals(object)", "Implement IEquatable<T> on that struct.");
    }

    private static PortableExpression FieldsEqual(FunctionScope scope,
        INamedTypeSymbol type, PortableExpression left, PortableExpression right, SyntaxNode at) =>
        Build.All(TypeMapper.FieldsOf(type).Select(field => Equal(scope, field.Type, new FieldOf(left, field.Name), new FieldOf(right, field.Name), at)),
            FunctionScope.Line(at));
}
