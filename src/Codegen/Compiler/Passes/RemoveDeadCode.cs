using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>Removes the block's variables that nothing with an effect depends on, and the branches that this empties.</summary>
internal sealed class RemoveDeadCode : LocalRewriter
{
    private readonly HashSet<Variable> live = [];
    private bool removedBranch;

    private RemoveDeadCode(IReadOnlyList<Statement> body)
    {
        var sources = new Dictionary<Variable, List<Expression>>();
        var pending = new Stack<Expression>();
        Walk.Statements(body, statement =>
        {
            if (statement is Declare or LoadRecord or ImageRead)
            {
                foreach (var variable in Walk.Declared(statement))
                    sources[variable] = [.. Walk.Operands(statement)];
            }
            else if (statement is Assign assign && sources.TryGetValue(assign.Variable, out var values))
            {
                values.Add(assign.Value);
            }
            else
            {
                // This includes assignments to variables from outside the block, which may be read after it.
                if (statement is Assign outer)
                    live.Add(outer.Variable);
                foreach (var operand in Walk.Operands(statement))
                    pending.Push(operand);
            }
        });

        while (pending.TryPop(out var expression))
        {
            if (expression is Variable variable && live.Add(variable) && sources.TryGetValue(variable, out var values))
                values.ForEach(pending.Push);
            foreach (var operand in Walk.Operands(expression))
                pending.Push(operand);
        }
    }

    public static IReadOnlyList<Statement> Run(IReadOnlyList<Statement> body)
    {
        var pass = new RemoveDeadCode(body);
        body = pass.Rewrite(body);
        return pass.removedBranch ? new RemoveDeadCode(body).Rewrite(body) : body;
    }

    protected override void Emit(Statement statement)
    {
        switch (statement)
        {
            case Declare declare when !live.Contains(declare.Variable):
            case ImageRead read when !read.Targets.Any(live.Contains):
            case Assign assign when !live.Contains(assign.Variable) || ReferenceEquals(assign.Value, assign.Variable):
                break;
            case LoadRecord record when record.Targets.Count(live.Contains) < 2:
                for (int i = 0; i < record.Targets.Count; i++)
                    Emit(new Declare(record.Targets[i], new Load(record.Address.Plus(i))));
                break;
            case If branch:
                var (then, otherwise) = (Rewrite(branch.Then), Rewrite(branch.Else));
                removedBranch |= then.Count + otherwise.Count == 0;
                AddBranch(branch.Condition, then, otherwise);
                break;
            case Loop loop:
                Code.Add(loop with { Body = Rewrite(loop.Body), Step = [.. loop.Step.Where(step => live.Contains(step.Variable))] });
                break;
            default:
                Code.Add(statement is Scope ? RewriteParts(statement) : statement);
                break;
        }
    }
}
