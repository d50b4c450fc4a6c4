using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>
/// Turns early exits into structured flow, since no target can jump out of several levels. What follows an exit moves into the other
/// arm of its branch where that is possible, and behind a flag where it is not.
/// </summary>
internal sealed class RemoveScopes : LocalRewriter
{
    /// <summary>In a kernel's own body, a scope that ends it is left by a plain return.</summary>
    public static IReadOnlyList<Statement> Run(IReadOnlyList<Statement> body, bool mayReturn = false) =>
        new RemoveScopes().Rewrite(mayReturn && body is [.., Scope last] ? [.. body.SkipLast(1), .. new LeaveByReturn(last.Label).Rewrite(last.Body)] : body);

    protected override void Emit(Statement statement)
    {
        if (statement is not Scope scope)
        {
            Code.Add(statement is If or Loop ? RewriteParts(statement) : statement);
            return;
        }

        var exit = new Exit(scope.Label);
        var body = exit.Remove(Rewrite(scope.Body), 0, isFollowed: false);
        if (exit.Flag is not null)
            Code.Add(new Declare(exit.Flag, false));
        Code.Statements.AddRange(body);
    }

    private sealed class LeaveByReturn(object label) : LocalRewriter
    {
        protected override void Emit(Statement statement) => base.Emit(statement is Leave leave && leave.Label == label ? new Return() : statement);
    }

    private sealed class Exit(object label)
    {
        public Variable? Flag { get; private set; }

        private Variable Done => Flag ??= new Variable("done", ScalarType.Bool);

        /// <summary>The block from <paramref name="start"/> on. <paramref name="isFollowed"/> says that later code tests the flag.</summary>
        public List<Statement> Remove(IReadOnlyList<Statement> block, int start, bool isFollowed)
        {
            CompilerLimits.EnsureStack();
            var kept = new List<Statement>();
            int at = start;
            for (; at < block.Count && !Leaves([block[at]]); at++)
                kept.Add(block[at]);
            if (at == block.Count)
                return kept;

            bool hasRest = at + 1 < block.Count;
            switch (block[at])
            {
                case Leave:
                    kept.AddRange(isFollowed ? [new Assign(Done, true)] : []);
                    return kept;
                case If branch when hasRest && (EndsInJump(branch.Then) || EndsInJump(branch.Else)):
                    var rest = block.Skip(at + 1);
                    var joined = EndsInJump(branch.Then) ? branch with { Else = [.. branch.Else, .. rest] } : branch with { Then = [.. branch.Then, .. rest] };
                    kept.Add(Remove(joined, isFollowed));
                    return kept;
                case If branch:
                    kept.Add(Remove(branch, isFollowed || hasRest));
                    break;
                case Loop loop:
                    kept.Add(loop with { Body = BreakOut(loop.Body, isFollowed || hasRest) });
                    break;
            }

            if (hasRest)
                kept.Add(new If(!Done, Remove(block, at + 1, isFollowed), []));
            return kept;
        }

        private If Remove(If branch, bool isFollowed) =>
            branch with { Then = Remove(branch.Then, 0, isFollowed), Else = Remove(branch.Else, 0, isFollowed) };

        private List<Statement> BreakOut(IReadOnlyList<Statement> block, bool setsFlag)
        {
            var kept = new List<Statement>();
            foreach (var statement in block)
            {
                kept.AddRange(statement switch
                {
                    _ when !Leaves([statement]) => [statement],
                    If branch => [branch with { Then = BreakOut(branch.Then, setsFlag), Else = BreakOut(branch.Else, setsFlag) }],
                    Loop loop => [loop with { Body = BreakOut(loop.Body, setsFlag: true) }, new If(Done, [new Break()], [])],
                    _ => setsFlag ? [new Assign(Done, true), new Break()] : [new Break()],
                });
            }

            return kept;
        }

        private bool Leaves(IReadOnlyList<Statement> block) => Walk.Any(block, statement => statement is Leave leave && leave.Label == label);
    }
}
