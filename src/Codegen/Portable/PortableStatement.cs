namespace KernelDsl.Codegen.Portable;

/// <summary>A line is in the file of the enclosing function's position. Labels are numbered per function.</summary>
internal abstract record PortableStatement(int Line);

/// <summary>Without a value, the local starts as zeros.</summary>
internal sealed record Declaration(int Local, PortableExpression? Value, int Line) : PortableStatement(Line);

internal sealed record Evaluation(PortableExpression Expression, int Line) : PortableStatement(Line);

internal sealed record Branch(PortableExpression Condition, IReadOnlyList<PortableStatement> Then, IReadOnlyList<PortableStatement> Else, int Line)
    : PortableStatement(Line);

/// <summary>
/// <c>for (; Condition; Step) Body</c>, or with <paramref name="TestsLast"/> a do loop. A jump to <paramref name="BreakLabel"/> ends it,
/// and one to <paramref name="ContinueLabel"/> ends the body.
/// </summary>
internal sealed record Repeat(
    PortableExpression? Condition, IReadOnlyList<PortableStatement> Body, IReadOnlyList<PortableStatement> Step,
    bool TestsLast, int BreakLabel, int ContinueLabel, int Line) : PortableStatement(Line);

/// <summary>A block that a jump to its label ends. A switch is one of these around a chain of branches.</summary>
internal sealed record Labelled(int Label, IReadOnlyList<PortableStatement> Body, int Line) : PortableStatement(Line);

/// <summary>Ends the enclosing block or loop that has this label.</summary>
internal sealed record Jump(int Label, int Line) : PortableStatement(Line);

internal sealed record Result(PortableExpression? Value, int Line) : PortableStatement(Line);
