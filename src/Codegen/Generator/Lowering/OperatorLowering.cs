namespace KernelDsl.Codegen.Generator;

/// <summary>Lowers unary and binary operators: C#'s own, users', and those of generic maths.</summary>
internal readonly struct OperatorLowering(FunctionScope scope)
{
    public static Operation OperationOf(BinaryOperatorKind kind) => kind switch
    {
        BinaryOperatorKind.Add => Operation.Add,
        BinaryOperatorKind.Subtract => Operation.Subtract,
        BinaryOperatorKind.Multiply => Operation.Multiply,
        BinaryOperatorKind.Divide => Operation.Divide,
        BinaryOperatorKind.Remainder => Operation.Remainder,
        BinaryOperatorKind.And => Operation.And,
        BinaryOperatorKind.Or => Operation.Or,
        BinaryOperatorKind.ExclusiveOr => Operation.Xor,
        BinaryOperatorKind.LeftShift => Operation.ShiftLeft,
        BinaryOperatorKind.RightShift => Operation.ShiftRight,
        BinaryOperatorKind.UnsignedRightShift => Operation.UnsignedShiftRight,
        BinaryOperatorKind.Equals => Operation.Equal,
        BinaryOperatorKind.NotEquals => Operation.NotEqual,
        BinaryOperatorKind.LessThan => Operation.Less,
        BinaryOperatorKind.LessThanOrEqual => Operation.LessOrEqual,
        BinaryOperatorKind.GreaterThan => Operation.Greater,
        BinaryOperatorKind.GreaterThanOrEqual => Operation.GreaterOrEqual,
        BinaryOperatorKind.ConditionalAnd => Operation.AndAlso,
        BinaryOperatorKind.ConditionalOr => Operation.OrElse,
        _ => throw new RefusalException(),
    };

    public static bool IsShift(Operation operation) => operation is Operation.ShiftLeft or Operation.ShiftRight or Operation.UnsignedShiftRight;

    public PortableExpression Unary(IUnaryOperation unary)
    {
        var operation = unary.OperatorKind switch
        {
            UnaryOperatorKind.Minus => Operation.Negate,
            UnaryOperatorKind.Plus => Operation.Plus,
            UnaryOperatorKind.Hat => throw new RefusalException(unary.Syntax, Rules.Syntax, "an Index value", "Write ^ directly in the brackets."),
            _ => Operation.Not,
        };
        var operand = scope.Lower(unary.Operand);
        if (unary.OperatorMethod is { } method)
            return Method(method, unary.ConstrainedToType, operation, [operand], unary.Syntax);
        RequireNumber(unary.Operand, unary.Syntax);
        return operation == Operation.Plus ? operand : new Operate(operation, [operand], FunctionScope.Line(unary.Syntax), unary.IsChecked);
    }

    public PortableExpression Binary(IBinaryOperation binary)
    {
        var (operation, at) = (OperationOf(binary.OperatorKind), binary.Syntax);
        int line = FunctionScope.Line(at is BinaryExpressionSyntax written ? written.Right : at);
        if (binary is { LeftOperand: ITypeOfOperation first, RightOperand: ITypeOfOperation second })
        {
            var same = Build.SameType(scope.Conversions.ComparableType(first.TypeOperand, first.Syntax),
                scope.Conversions.ComparableType(second.TypeOperand, second.Syntax), line);
            return operation == Operation.Equal ? same : Build.Not(same, line);
        }

        if (new[] { binary.LeftOperand, binary.RightOperand }.FirstOrDefault(operand =>
            operand.ConstantValue is { HasValue: true, Value: null }) is { } nothing)
            throw new RefusalException(nothing.Syntax, Rules.Syntax, "null", "Test for null on the host, and capture a bool.");
        var (left, right) = (scope.Lower(binary.LeftOperand), scope.Lower(binary.RightOperand));
        if (binary.OperatorMethod is not { } method)
        {
            RequireNumber(binary.LeftOperand, at);
            return new Operate(operation, [left, right], line, binary.IsChecked);
        }

        if (operation is not (Operation.AndAlso or Operation.OrElse))
            return Method(method, binary.ConstrainedToType, operation, [left, right], at);
        var setUp = new List<PortableStatement>();
        left = scope.Keep(left, binary.LeftOperand.Type, at, setUp);
        var decides = method.ContainingType.GetMembers(operation == Operation.AndAlso ? "op_False" : "op_True").OfType<IMethodSymbol>().First();
        return Build.After(setUp, new Choice(
            scope.Calls.Apply(decides, [left], at, binary.ConstrainedToType), left, scope.Calls.Apply(method, [left, right], at, binary.ConstrainedToType)));
    }

    /// <summary>A call of an operator method. Those of generic maths stay operators, since a number has no such methods.</summary>
    public PortableExpression Method(IMethodSymbol method, ITypeSymbol? owner, Operation operation, List<PortableExpression> operands, SyntaxNode at)
    {
        bool isComparison = operation is >= Operation.Equal and <= Operation.GreaterOrEqual;
        bool isUniform = owner is ITypeParameterSymbol && Names.Full(method.ContainingType).StartsWith("System.Numerics.", StringComparison.Ordinal)
            && (isComparison ? method.ReturnType.SpecialType == SpecialType.System_Boolean : method.ReturnType.Same(owner))
            && method.Parameters.All(parameter =>
                parameter.Ordinal == 1 && IsShift(operation) ? parameter.Type.SpecialType == SpecialType.System_Int32 : parameter.Type.Same(owner));
        return isUniform
            ? new Operate(operation, operands, FunctionScope.Line(at), method.Name.StartsWith("op_Checked", StringComparison.Ordinal))
            : scope.Calls.Apply(method, operands, at, owner);
    }

    public Primitive RequireNumber(IOperation operand, SyntaxNode at) => TypeMapper.PrimitiveOf(operand.Type)
        ?? throw (scope.Types.Find(operand.Type) is null
            ? scope.Types.Refuse(operand.Type, operand.Syntax)
            : new RefusalException(at, Rules.Syntax, $"this operator on '{Names.Display(operand.Type)}'", "Work it out on the host."));
}
