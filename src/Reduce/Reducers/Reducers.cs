using KernelDsl.Codegen.Ir;
using KernelDsl.Runtime;

namespace KernelDsl.Reductions;

/// <summary>Keeps each reducer of an element type, since kernels are found by their reducer. A race only makes a spare one.</summary>
internal static class Reducers<T>
    where T : unmanaged
{
    private static readonly Reducer?[] BuiltIns = new Reducer?[(int)BinaryOperator.Xor + 1];
    private static readonly Reducer?[] Positions = new Reducer?[2 * (AxisRun.Most + 1)];

    public static Reducer Function => field ??= new FunctionReducer(HostLayouts.Of<T>());

    public static Reducer BuiltIn(BinaryOperator op) => BuiltIns[(int)op] ??= BuiltInReducer.Create(op, HostLayouts.Of<T>(), typeof(T));

    public static Reducer Position(BinaryOperator extreme, int runs) =>
        Positions[(2 * runs) + (extreme == BinaryOperator.Min ? 0 : 1)] ??= PositionReducer.Create(extreme, HostLayouts.Of<T>(), typeof(T), runs);
}
