using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Simd;

/// <summary>Where variables are read, relative to loops.</summary>
internal sealed class Usage
{
    private readonly Dictionary<Variable, Lifetime> variables = [];
    private readonly Dictionary<Loop, Lifetime> loops = new(ReferenceEqualityComparer.Instance);
    private int position;

    public Usage(IReadOnlyList<Statement> body) => Visit(body, null);

    public bool IsRead(Variable variable) => variables[variable].End > 0;

    public bool IsReadAfter(Variable variable, Loop loop) => variables[variable].End > loops[loop].End || variables[variable].Around != loops[loop].Around;

    /// <summary>Whether the block has a jump of some kind that is not inside a loop of its own.</summary>
    public static bool Has<TJump>(IReadOnlyList<Statement> block)
    {
        foreach (var statement in block)
        {
            if (statement is TJump || (statement is If branch && (Has<TJump>(branch.Then) || Has<TJump>(branch.Else))))
                return true;
        }

        return false;
    }

    public static bool WritesBuffers(IReadOnlyList<Statement> block) =>
        Walk.Any(block, statement => statement is Store or StoreRecord or AtomicUpdate && Walk.AddressOf(statement)!.Memory is BufferMemory);

    private void Visit(IReadOnlyList<Statement> block, Lifetime? around)
    {
        foreach (var statement in block)
        {
            position++;
            Walk.OwnExpressions(statement, NoteRead);
            foreach (var variable in Walk.Declared(statement))
                variables[variable] = new Lifetime(around);
            if (statement is If branch)
            {
                Visit(branch.Then, around);
                Visit(branch.Else, around);
            }
            else if (statement is Loop loop)
            {
                var lifetime = loops[loop] = new Lifetime(around);
                Visit(loop.Body, lifetime);
                Visit(loop.Step, lifetime);
                lifetime.End = position;
            }
        }
    }

    private void NoteRead(Expression expression)
    {
        if (expression is Variable variable)
            variables[variable].End = position;
    }

    private sealed class Lifetime(Lifetime? around)
    {
        public readonly Lifetime? Around = around;
        public int End;
    }
}
