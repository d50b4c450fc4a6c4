using System.Reflection.Emit;
using KernelDsl.Codegen.Emit.SpirV;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.Ilgpu;

/// <summary>Writes the IL of statements. ILGPU rejects code that nothing reaches, so none is written.</summary>
internal sealed class BodyWriter(ILGenerator il, ValueWriter values, RecordAlignment alignment)
{
    private const int VectorBytes = 16;

    private readonly Stack<(Label Step, Label End)> loops = [];
    private readonly HashSet<Label> targets = [];
    private readonly Label exit = il.DefineLabel();
    private bool reachable = true;

    /// <summary>The bytes that an array's address must be a multiple of.</summary>
    public static int AlignmentOf(ArrayMemory array) => (int)Math.Min(VectorBytes, array.ByteCount & -array.ByteCount);

    public void WriteKernel(IReadOnlyList<Statement> body)
    {
        Write(body);
        il.MarkLabel(exit);
        il.Emit(OpCodes.Ret);
    }

    private void Write(IReadOnlyList<Statement> block)
    {
        for (int i = 0; i < block.Count && reachable; i++)
            Write(block[i]);
    }

    private void Write(Statement statement)
    {
        switch (statement)
        {
            case Declare s:
                values.Push(s.Value);
                values.Set(s.Variable);
                break;
            case Assign s:
                values.Push(s.Value);
                values.Set(s.Variable);
                break;
            case Store s:
                Store(s.Address, values.AddressOf(s.Address), [s.Value]);
                break;
            case StoreRecord s:
                var stored = s.Values.Select(values.Evaluate).ToArray();
                ForEachPiece(s.Address, stored.Length, (at, piece) => Store(s.Address, at, stored[piece]));
                break;
            case LoadRecord s:
                ForEachPiece(s.Address, s.Targets.Count, (at, piece) => Load(s.Address, at, s.Targets.Take(piece).ToArray()));
                break;
            case AtomicUpdate s:
                var space = values.Places[s.Address.Memory].Space;
                values.Push(space == Space.VolatileGlobal ? Space.Global : space, values.AddressOf(s.Address));
                Array.ForEach(Walk.Operands(s)[1..], values.Push);
                values.Call("Atomic" + s.Operator, ValueWriter.TypeOf(s.Result.Type));
                values.Set(s.Result);
                break;
            case SubgroupCall s:
                values.Push(s.Operator == SubgroupOperator.Ballot ? s.Value : Shuffle(s.Value, s.Operand!));
                if (s.Operator == SubgroupOperator.Ballot)
                    values.Call(nameof(Machine.Ballot));
                values.Set(s.Result);
                break;
            case If s:
                Write(s);
                break;
            case Loop s:
                Write(s);
                break;
            case Break or Continue or Return:
                Jump(statement is Return ? exit : statement is Break ? loops.Peek().End : loops.Peek().Step);
                break;
            case WorkgroupBarrier:
                values.Call(nameof(Machine.Barrier));
                break;
            case Fence s:
                values.Call(s.DeviceWide ? nameof(Machine.DeviceFence) : nameof(Machine.WorkgroupFence));
                break;
            case not Comment:
                throw new InternalCompilerException($"ILGPU has no form of {statement}.");
        }
    }

    private void Write(If branch)
    {
        var (otherwise, end) = (il.DefineLabel(), il.DefineLabel());
        JumpUnless(branch.Condition, otherwise);
        Write(branch.Then);
        if (branch.Else.Count > 0)
            Jump(end);
        Mark(otherwise);
        Write(branch.Else);
        Mark(end);
    }

    private void Write(Loop loop)
    {
        var (test, step, end) = (il.DefineLabel(), il.DefineLabel(), il.DefineLabel());
        loops.Push((step, end));
        Mark(test);
        JumpUnless(loop.Condition, end);
        Write(loop.Body);
        Mark(step);
        Write(loop.Step);
        Jump(test);
        Mark(end);
        loops.Pop();
    }

    // ILGPU removes the branches that it can decide, and then fails on a kernel with no way out. It cannot decide through a call.
    private void JumpUnless(Expression condition, Label target)
    {
        values.Push(condition is Constant or Variable ? new Unary(UnaryOperator.Not, condition) : condition);
        il.Emit(condition is Constant or Variable ? OpCodes.Brtrue : OpCodes.Brfalse, target);
        targets.Add(target);
    }

    private void Jump(Label target)
    {
        if (reachable)
        {
            il.Emit(OpCodes.Br, target);
            targets.Add(target);
        }

        reachable = false;
    }

    private void Mark(Label label)
    {
        il.MarkLabel(label);
        reachable |= targets.Contains(label);
    }

    private void ForEachPiece(Address address, int count, Action<Expression, Range> access)
    {
        bool vectors = address.Type.Size() >= 4 && values.Places[address.Memory].Space is Space.Global or Space.Shared;
        int widest = !vectors ? 1 : (address.Memory is ArrayMemory array ? AlignmentOf(array) : VectorBytes) / address.Type.Size();
        var first = values.Evaluate(values.AddressOf(address));
        for (int start = 0, width; start < count; start += width)
        {
            width = alignment.Width(address.Plus(start), Math.Min(count - start, widest));
            access(first + start * address.Type.Size(), start..(start + width));
        }
    }

    private void Store(Address address, Expression at, Expression[] parts)
    {
        values.Push(values.Places[address.Memory].Space, at);
        Array.ForEach(parts, values.Push);
        if (parts.Length == 1)
            values.Call(nameof(Machine.Store), ValueWriter.TypeOf(address.Type), ValueWriter.TypeOf(parts[0].Type));
        else
            values.Call(parts.Length == 2 ? nameof(Machine.StorePair) : nameof(Machine.StoreQuad), ValueWriter.TypeOf(address.Type));
    }

    private void Load(Address address, Expression at, Variable[] parts)
    {
        var element = ValueWriter.TypeOf(address.Type);
        values.Push(values.Places[address.Memory].Space, at);
        if (parts.Length == 1)
        {
            values.Call(nameof(Machine.Load), element, ValueWriter.TypeOf(parts[0].Type));
            values.Set(parts[0]);
            return;
        }

        values.Call(parts.Length == 2 ? nameof(Machine.LoadPair) : nameof(Machine.LoadQuad), element);
        var vector = (parts.Length == 2 ? typeof(Pair<>) : typeof(Quad<>)).MakeGenericType(element);
        for (int i = 0; i < parts.Length; i++)
        {
            if (i < parts.Length - 1)
                il.Emit(OpCodes.Dup);
            il.Emit(OpCodes.Ldfld, vector.GetField("XYZW"[i..(i + 1)])!);
            values.Set(parts[i]);
        }
    }

    // The instruction moves 32 bits.
    private Expression Shuffle(Expression value, Expression source)
    {
        var (bits, lane) = (values.Evaluate(value.BitcastTo(value.Type.Unsigned())), values.Evaluate(source));
        Expression Word(Expression word)
        {
            values.Push(word.ConvertTo(ScalarType.UInt32));
            values.Push(lane);
            values.Call(nameof(Machine.Shuffle));
            return values.Keep(ScalarType.UInt32).ConvertTo(bits.Type);
        }

        return (value.Type.IsWide() ? Word(bits) | (Word(bits >> 32) << 32) : Word(bits)).BitcastTo(value.Type);
    }
}
