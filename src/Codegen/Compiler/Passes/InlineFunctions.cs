using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>Replaces calls with their functions' bodies. It leaves scopes for <see cref="RemoveScopes"/>.</summary>
internal sealed class InlineFunctions(Func<Function, bool> shouldInline) : LocalRewriter
{
    private readonly Dictionary<Variable, Variable> copies = [];
    private (object Label, Variable Result)? current;

    public static IReadOnlyList<Statement> Run(IReadOnlyList<Statement> body, Func<Function, bool> shouldInline) =>
        new InlineFunctions(shouldInline).Rewrite(body);

    protected override void Emit(Statement statement)
    {
        switch (statement)
        {
            case Return { Value: { } value } when current is var (label, result):
                Code.Assign(result, Rewrite(value));
                Code.Add(new Leave(label));
                break;
            case Loop loop when loop.Step.Any(step => NeedsStatements(step.Value)):
                Emit(loop with { Body = [LoopJumps.AsScope(loop.Body, null), .. loop.Step], Step = [] });
                break;
            case Loop loop when NeedsStatements(loop.Condition):
                Emit(loop with { Condition = true, Body = [new If(!loop.Condition, [new Break()], []), .. loop.Body] });
                break;
            default:
                base.Emit(statement);
                break;
        }
    }

    // A call is pure and every operand is evaluated, so its body may run just before the statement that holds it.
    protected override Expression Rewrite(Expression expression)
    {
        if (expression is Variable variable)
            return Retarget(variable);
        if (expression is not Call call || !shouldInline(call.Function))
            return base.Rewrite(expression);

        Expression[] arguments = [.. call.Arguments.Select(Rewrite)];
        var (outer, position) = (current, Code.Position);
        var result = new Variable(call.Function.Name, call.Type) { IsTemporary = true };
        current = (new object(), result);
        for (int i = 0; i < arguments.Length; i++)
            Code.Add(new Declare(Redeclare(call.Function.Parameters[i]), arguments[i]));
        Code.Add(new Declare(result, Constant.Of(call.Type, 0)));
        Code.Add(new Scope(current.Value.Label, Rewrite(call.Function.Body)));
        (current, Code.Position) = (outer, position);
        return result;
    }

    protected override Variable Redeclare(Variable variable) => current is null ? variable : copies[variable] = variable with { IsTemporary = true };

    protected override Variable Retarget(Variable variable) => copies.GetValueOrDefault(variable, variable);

    private bool NeedsStatements(Expression expression) => Walk.Any(expression, node => node is Call call && shouldInline(call.Function));
}
