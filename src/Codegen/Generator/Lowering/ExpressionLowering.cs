using System.Runtime.CompilerServices;

namespace KernelDsl.Codegen.Generator;

/// <summary>The allow-list of expressions. It hands each kind to the collaborator that knows it.</summary>
internal readonly struct ExpressionLowering(FunctionScope scope)
{
    public PortableExpression Lower(IOperation operation)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        if (operation.ConstantValue.Value is { } constant)
            return TypeMapper.PrimitiveOf(operation.Type) is { } kind
                ? Build.Number(kind, constant)
                : throw scope.Types.Refuse(operation.Type, operation.Syntax);
        return operation switch
        {
            ILocalReferenceOperation local => local.IsDeclaration ? scope.Introduce(local.Local, local.Syntax) : Variable(local.Local, local),
            IParameterReferenceOperation parameter => Variable(parameter.Parameter, parameter),
            IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } =>
                (PortableExpression?)scope.This ?? scope.Captures.Read(operation),
            IInstanceReferenceOperation when scope.ImplicitReceiver is { } receiver => receiver,
            IDeclarationExpressionOperation declaration => Lower(declaration.Expression),
            IDiscardOperation => Discard(operation),
            IDefaultValueOperation => Default(operation),
            IFieldReferenceOperation field => scope.Members.Field(field),
            IPropertyReferenceOperation property => scope.Members.Property(property),
            IInvocationOperation call => scope.Calls.Invocation(call),
            IDelegateCreationOperation function => scope.Calls.FunctionValue(function),
            IObjectCreationOperation creation => scope.Members.Create(creation),
            ITypeParameterObjectCreationOperation =>
                throw new RefusalException(operation.Syntax, Rules.Syntax, "new on a type parameter", "Use default, or a static abstract member."),
            IWithOperation with => scope.Members.Initialize(Lower(with.Operand), with.Initializer, with),
            IConversionOperation conversion => scope.Conversions.Lower(conversion),
            IUnaryOperation unary => scope.Operators.Unary(unary),
            IBinaryOperation binary => scope.Operators.Binary(binary),
            IConditionalOperation choice => Conditional(choice),
            ISwitchExpressionOperation choice => scope.Switches.Expression(choice),
            IIsPatternOperation test => scope.Patterns.Is(test.Value, test.Pattern),
            IIsTypeOperation test => scope.Conversions.IsType(test),
            ISizeOfOperation size => scope.Conversions.SizeOf(size.TypeOperand, size.Syntax),
            ISimpleAssignmentOperation assignment => scope.Assignments.Simple(assignment),
            ICompoundAssignmentOperation assignment => scope.Assignments.Compound(assignment),
            IIncrementOrDecrementOperation step => scope.Assignments.Step(step, givesOld: step.IsPostfix),
            IDeconstructionAssignmentOperation assignment => scope.Tuples.Assign(assignment, isUsed: true),
            ITupleOperation tuple => scope.Tuples.Create(tuple),
            ITupleBinaryOperation comparison => scope.Tuples.Compare(comparison),
            IArrayElementReferenceOperation element => scope.Spans.Element(element.ArrayReference, element.Indices, element.Syntax),
            IInlineArrayAccessOperation element => scope.Spans.Element(element.Instance, [element.Argument], element.Syntax),
            IImplicitIndexerReferenceOperation element => scope.Spans.Element(element.Instance, [element.Argument], element.Syntax),
            ICollectionExpressionOperation list when list.Type.IsSpan() => scope.Spans.Collection(list.Type!, list.Elements, list.Syntax),
            IUtf8StringOperation text => new ConstantTable("text", new PrimitiveType(Primitive.Byte),
                [.. System.Text.Encoding.UTF8.GetBytes(text.Value).Select(value => new Literal(Primitive.Byte, value))]),
            _ when SpanLowering.IsStackAlloc(operation) => scope.Spans.StackAlloc(operation, operation.Type),
            IInterpolatedStringOperation => throw scope.Types.Refuse(operation.Type, operation.Syntax),
            _ => throw RefusalException.Of(operation),
        };
    }

    /// <summary>Lowers an expression whose value is not used, which often needs fewer temporaries.</summary>
    public PortableExpression ForEffect(IOperation operation) => operation switch
    {
        IIncrementOrDecrementOperation step => scope.Assignments.Step(step, givesOld: false),
        IDeconstructionAssignmentOperation assignment => scope.Tuples.Assign(assignment, isUsed: false),
        IInvocationOperation call when IsCompiledOut(call) => Build.False,
        _ => Lower(operation),
    };

    public PortableExpression Default(IOperation operation) =>
        scope.TypeOf(operation) is not HandleType || operation.Type.IsSpan() ? new DefaultOf(scope.TypeOf(operation))
        : throw new RefusalException(operation.Syntax, Rules.Syntax, "null", "Give a buffer or function that exists.");

    private static bool IsCompiledOut(IInvocationOperation call)
    {
        var conditions = call.TargetMethod.Attributes("System.Diagnostics.ConditionalAttribute").Select(mark => mark.ConstructorArguments[0].Value).ToList();
        if (conditions.Count == 0)
            return false;
        var defined = new HashSet<string>(call.Syntax.SyntaxTree.Options.PreprocessorSymbolNames);
        foreach (var directive in call.Syntax.SyntaxTree.GetRoot().GetLeadingTrivia().Select(trivia => trivia.GetStructure()))
        {
            if (directive is DefineDirectiveTriviaSyntax { IsActive: true } define)
                defined.Add(define.Name.ValueText);
            else if (directive is UndefDirectiveTriviaSyntax { IsActive: true } undefine)
                defined.Remove(undefine.Name.ValueText);
        }

        return !conditions.OfType<string>().Any(defined.Contains);
    }

    private PortableExpression Variable(ISymbol variable, IOperation use)
    {
        if (variable is IParameterSymbol parameter && scope.This is not null && CaptureLowering.IsKeptInField(parameter))
            return new FieldOf(scope.This, Names.BackingField(parameter));
        return (PortableExpression?)scope.Find(variable) ?? (scope.Owns(variable) ? throw new RefusalException() : scope.Captures.Read(use));
    }

    private LocalUse Discard(IOperation discard)
    {
        var local = scope.NewLocal("", scope.TypeOf(discard));
        scope.Prelude.Add(new Declaration(local.Local, null, FunctionScope.Line(discard.Syntax)));
        return local;
    }

    private Choice Conditional(IConditionalOperation choice)
    {
        var condition = scope.Lower(choice.Condition);
        if (!choice.IsRef)
            return new Choice(condition, scope.Lower(choice.WhenTrue), scope.Lower(choice.WhenFalse!));
        var kind = Places.IsWritable(choice, scope.Method) ? RefKind.Ref : RefKind.In;
        return new Choice(condition, scope.Assignments.Bind(choice.WhenTrue, kind), scope.Assignments.Bind(choice.WhenFalse!, kind));
    }
}
