namespace KernelDsl.Codegen.Generator;

/// <summary>A struct's constructor is a function that gives the struct.</summary>
internal static class ConstructorLowering
{
    public static List<PortableStatement> Lower(FunctionScope scope)
    {
        var (constructor, at) = (scope.Method, scope.Syntax);
        int line = FunctionScope.Line(at);
        var type = (StructType)scope.Types.Map(constructor.ContainingType, at);
        var self = scope.This = scope.NewLocal("result", type);
        var source = at is ConstructorDeclarationSyntax ? scope.Source.OperationOf(at) as IConstructorBodyOperation : null;
        var body = scope.Prelude = [];
        if (source?.Initializer?.DescendantsAndSelf().OfType<IInvocationOperation>().FirstOrDefault() is { TargetMethod.IsImplicitlyDeclared: false } chained)
            body.Evaluate(new Assignment(self, scope.Calls.Lower(chained.TargetMethod, null, chained.Arguments, chained.Syntax)), line);
        else
            InitializeFields(scope, body);
        if ((source?.BlockBody ?? source?.ExpressionBody) is { } block)
            body.AddRange(scope.Statements.Block(block));
        if (body is [.., Result])
            body.RemoveAt(body.Count - 1);
        return AsOneValue(scope, body, type, line) ?? [new Declaration(self.Local, null, line), .. body, new Result(self, line)];
    }

    private static void InitializeFields(FunctionScope scope, List<PortableStatement> body)
    {
        var (constructor, line) = (scope.Method, FunctionScope.Line(scope.Syntax));
        foreach (var parameter in constructor.Parameters.Where(CaptureLowering.IsKeptInField))
            body.Evaluate(new Assignment(new FieldOf(scope.This!, Names.BackingField(parameter)), scope.Find(parameter)!), line);
        foreach (var field in constructor.ContainingType.InstanceFields())
        {
            var value = (field.AssociatedSymbol ?? field).Syntax() switch
            {
                VariableDeclaratorSyntax { Initializer: { } initializer } => Initial(initializer),
                PropertyDeclarationSyntax { Initializer: { } initializer } => Initial(initializer),
                ParameterSyntax positional when field.AssociatedSymbol is IPropertySymbol && scope.Syntax is TypeDeclarationSyntax =>
                    scope.Find(constructor.Parameters.First(parameter => parameter.Name == positional.Identifier.ValueText)),
                _ => null,
            };
            if (value is not null)
                body.Evaluate(new Assignment(new FieldOf(scope.This!, field.MetadataName), value), line);
        }

        PortableExpression Initial(EqualsValueClauseSyntax initializer) =>
            scope.Lower((scope.Source.OperationOf(initializer) as ISymbolInitializerOperation)?.Value ?? throw new RefusalException());
    }

    /// <summary>Most constructors only set each field. Making the struct in one step lets the linker see constants through it.</summary>
    private static List<PortableStatement>? AsOneValue(FunctionScope scope, List<PortableStatement> body, StructType type, int line)
    {
        var values = new Dictionary<string, PortableExpression>();
        foreach (var statement in body)
        {
            if (statement is not Evaluation { Expression: Assignment { Target: FieldOf field, Value: var value } } || !scope.This!.Equals(field.Target)
                || values.ContainsKey(field.Field) || !IsPlain(value))
            {
                return null;
            }

            values[field.Field] = value;
        }

        return type.InlineLength > 0 ? null
            : [new Result(new NewStruct(type,
                [.. type.Fields.Select(field => values.TryGetValue(field.Name, out var value) ? value : new DefaultOf(field.Type))]), line)];

        bool IsPlain(PortableExpression value) => value is Literal || Places.IsFixed(value) && !scope.This!.Equals(Places.Root(value));
    }
}
