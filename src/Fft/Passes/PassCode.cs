using KernelDsl.Codegen.Ir;
using KernelDsl.Runtime;

namespace KernelDsl.Fourier;

/// <summary>A pass's kernel while it is being built: its bindings, and the helpers that maps and engines share.</summary>
internal sealed class PassCode
{
    private readonly TableLayout tables;
    private readonly BufferMemory tableMemory;
    private readonly BufferMemory? spectrum;
    private readonly Dictionary<(List<Statement> Block, Expression Value), Expression> names = [];
    private readonly Dictionary<(List<Statement> Block, string Table, Position Index), ComplexValue> entries = [];

    /// <summary>The bindings are, in order and where there is one: source, sink, tables, spectrum.</summary>
    public PassCode(KernelContext context, Pass pass, TableLayout tables)
    {
        (Code, Pass, this.tables) = (context.Code, pass, tables);
        CanPrefetch = context.Target.IsSimd;
        Hooks = new HookCalls(context, this);
        Source = new PortCode(this, pass.Source, "source");
        Sink = new PortCode(this, pass.Sink, "destination");
        tableMemory = Code.Buffer("twiddles", Real.Size());
        spectrum = pass.ReadsSpectrum ? Code.Buffer("spectrum", pass.ComplexBytes) : null;
    }

    private PassCode(PassCode before, Pass pass)
    {
        (Code, Pass, tables, tableMemory, Hooks) = (before.Code, pass, before.tables, before.tableMemory, before.Hooks);
        (Source, Sink) = (new(this, pass.Source, before.Sink.Memory), new(this, pass.Sink, before.Sink.Memory));
    }

    public KernelBuilder Code { get; }

    public Pass Pass { get; }

    public ScalarType Real => Pass.Real;

    /// <summary>False too when a Cpu plan is only being printed in another language.</summary>
    public bool CanPrefetch { get; }

    /// <summary>How many of a port's elements further on the next workgroup works, if hooks and the spectrum are to be prefetched.</summary>
    public Func<Port, int>? Ahead { get; set; }

    public HookCalls Hooks { get; }

    public PortCode Source { get; }

    public PortCode Sink { get; }

    /// <summary>Goes on, in the same kernel, with a pass that works in place on this one's output. It has no hooks, and prefetches nothing.</summary>
    public PassCode Then(Pass next) => new(this, next);

    public Term Term(Expression value) => new(Code, value);

    public ComplexValue Complex(IReadOnlyList<Expression> parts, int first = 0) => new(Term(parts[first]), Term(parts[first + 1]));

    public Expression[] Parts(ComplexValue value) => [value.Re.ToExpression(Real), value.Im.ToExpression(Real)];

    /// <summary>Computes a value once in the current block, however often it is asked for. It must read no memory.</summary>
    public Expression Name(string name, Expression value)
    {
        if (value is Variable or Constant or Builtin)
            return value;
        if (!names.TryGetValue((Code.Statements, value), out var named))
            names[(Code.Statements, value)] = named = Code.Let(name, value);
        return named;
    }

    public Position Name(string name, Position position) => position with { Varying = Name(name, position.Varying) };

    /// <summary>Scalar <c>index * stride + offset</c>, with the index's constant moved into the address where it can be.</summary>
    public Address At(Memory memory, Position index, int stride = 1, int offset = 0, StorageType? type = null)
    {
        bool apart = index.Offset >= 0 && index.Least >= index.Offset && index.Offset * stride + offset < 1 << 26;
        return apart
            ? new(memory, type ?? Real.Storage(), Name("at", index.Varying), stride, (int)index.Offset * stride + offset)
            : new(memory, type ?? Real.Storage(), Name("at", index.Varying) + (int)index.Offset, stride, offset);
    }

    public ComplexValue Load(Table table, Position index)
    {
        var address = At(tableMemory, index, tables.IsPlanar ? 1 : 2, tables.StartOf(table));
        return tables.IsPlanar
            ? Complex([Code.Load("wr", address), Code.Load("wi", address.Plus(tables.ImaginaryOffset(table)))])
            : Complex(Code.LoadRecord("w", address, 2));
    }

    /// <summary>Loads an entry once in the current block, however often it is asked for.</summary>
    public ComplexValue LoadOnce(Table table, Position index)
    {
        if (!entries.TryGetValue((Code.Statements, table.Name, index), out var entry))
            entries[(Code.Statements, table.Name, index)] = entry = Load(table, index);
        return entry;
    }

    public ComplexValue ReadSpectrum(Position index)
    {
        if (Ahead is not null && !Pass.ReadsRows)
            Code.Add(new Prefetch(At(spectrum!, index + Ahead(Pass.Source), 2)));
        return Complex(Code.LoadRecord("h", At(spectrum!, index, 2), 2));
    }

    public Term Select(Expression condition, Term whenTrue, Term whenFalse) => condition is Constant known
        ? known.IsTrue ? whenTrue : whenFalse
        : Term(Code.Let("chosen", Ops.Select(condition, whenTrue.ToExpression(Real), whenFalse.ToExpression(Real))));

    /// <summary>Computes a value only where the condition holds. It is zero elsewhere.</summary>
    public ComplexValue Where(Expression condition, Func<ComplexValue> compute) => Where(condition, 1, _ => compute())[0];

    public ComplexValue[] Where(Expression condition, int count, Func<int, ComplexValue> compute)
    {
        var values = new ComplexValue[count];
        if (condition is Constant known)
        {
            for (int i = 0; known.IsTrue && i < count; i++)
                values[i] = compute(i);
            return values;
        }

        var declarations = new List<Statement>();
        Term Keep(Term term)
        {
            if (term.IsZero)
                return term;
            var kept = new Variable("kept", Real);
            declarations.Add(new Declare(kept, Constant.OfReal(Real, 0)));
            Code.Assign(kept, term.Value);
            return term with { Value = kept };
        }

        var body = Code.Collect(() =>
        {
            for (int i = 0; i < count; i++)
            {
                var value = compute(i);
                values[i] = new(Keep(value.Re), Keep(value.Im));
            }
        });
        declarations.ForEach(Code.Add);
        Code.Add(new If(condition, body, []));
        return values;
    }

    /// <summary>The value that <paramref name="produce"/> hands over, from inside branches too. It is zero where none is.</summary>
    public ComplexValue Capture(Action<Action<ComplexValue>> produce)
    {
        var (block, start, captured) = (Code.Statements, Code.Statements.Count, default(ComplexValue));
        produce(value =>
        {
            captured = value;
            if (Code.Statements == block)
                return;
            Variable[] kept = [new("kept", Real), new("kept", Real)];
            block.InsertRange(start, kept.Select(part => new Declare(part, Constant.OfReal(Real, 0))));
            foreach (var (variable, part) in kept.Zip(Parts(value)))
                Code.Assign(variable, part);
            captured = Complex(kept);
        });
        return captured;
    }

    /// <summary>A loop that all invocations run together. One of a single turn is only its body.</summary>
    public void Repeat(string name, int count, Action<Position> body)
    {
        if (count == 1)
            body(0);
        else if (count > 1)
            Code.For(name, 0, count, 1, counter => body(Position.Below(count, counter)));
    }
}
