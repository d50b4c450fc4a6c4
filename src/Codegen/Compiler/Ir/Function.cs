namespace KernelDsl.Codegen.Ir;

/// <summary>A pure function of scalars. Its body may assign the parameters, and every path ends in a return. Identity is by reference.</summary>
internal sealed class Function(string name, IReadOnlyList<Variable> parameters, ScalarType resultType, IReadOnlyList<Statement> body)
{
    public string Name { get; } = name;

    public IReadOnlyList<Variable> Parameters { get; } = parameters;

    public ScalarType ResultType { get; } = resultType;

    public IReadOnlyList<Statement> Body { get; } = body;
}
