using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Linking;
using KernelDsl.Runtime;

namespace KernelDsl.Reductions;

/// <summary>Emits a reducer's operations into one kernel. What it gives is held in variables, and so is computed once.</summary>
internal sealed class Accumulators(KernelContext context, Reducer reducer)
{
    private KernelBuilder Code => context.Code;

    public Expression[] Identity => field ??= reducer.Identity();

    public Variable[] Declare(string name, Expression[] value) => Array.ConvertAll(value, slot => Code.Declare(name, slot));

    public void Assign(Variable[] accumulator, Expression[] value)
    {
        for (int i = 0; i < accumulator.Length; i++)
            Code.Assign(accumulator[i], value[i]);
    }

    public Expression[] Combine(Expression[] left, Expression[] right) => Hold("combined", reducer.Combine(context, left, right));

    public void Append(Variable[] accumulator, Expression[] value) => Assign(accumulator, Combine(accumulator, value));

    /// <summary>Combines consecutive values in order, as a balanced tree.</summary>
    public Expression[] Tree(int first, int count, Func<int, Expression[]> value) =>
        count == 1 ? value(first) : Combine(Tree(first, count / 2, value), Tree(first + (count / 2), count - (count / 2), value));

    public Expression[] Select(Expression condition, Expression[] whenTrue, Expression[] whenFalse) =>
        Hold("chosen", [.. whenTrue.Select((slot, i) => Ops.Select(condition, slot, whenFalse[i]))]);

    public Expression[] Lift(IReadOnlyList<Expression> element, Expression index) => Hold("value", reducer.Lift(context, element, index));

    /// <summary>The buffer is null for a map, which is the last hook.</summary>
    public Expression[] Read(Input input, BufferMemory? buffer, Expression index)
    {
        index = Code.Let("index", index);
        return input switch
        {
            Input.Partials => [.. context.Linker.Load(reducer.Partial, buffer!, index).Scalars],
            Input.Elements => Lift(context.Linker.Load(reducer.Element, buffer!, index).Scalars, index),
            _ => Lift(context.Linker.Call(context.Hook(reducer.HasFunction ? 1 : 0), DataValue.Of(index)).Scalars, index),
        };
    }

    public void Write(bool isPartial, BufferMemory buffer, Expression index, Expression[] value) =>
        context.Linker.Store(isPartial ? reducer.Partial : reducer.Result, buffer, index, isPartial ? value : reducer.Finish(context, value));

    private Expression[] Hold(string name, Expression[] value) => Array.ConvertAll(value, slot => Code.Temporary(slot, name));
}
