using KernelDsl.Codegen.Ir;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Codegen.Emit.SpirV;

/// <summary>Appends instructions to the function that is being written.</summary>
internal sealed class FunctionBuilder(SpirVModule module)
{
    private readonly List<Instruction> code = module[Section.Functions];
    private readonly List<Instruction> locals = [];
    private int entryBlock;
    private Id extendedSet;

    public SpirVModule Module => module;

    public TypeTable Types { get; } = new(module);

    public SourcePosition? Position { get; set; }

    /// <summary>A remark for the next instruction.</summary>
    public string? Comment { get; set; }

    /// <summary>False between a block's last instruction and the next label.</summary>
    public bool IsInBlock { get; private set; }

    /// <summary>Opens a function and its first block. It replaces each type in <paramref name="parameters"/> with that parameter.</summary>
    public Id Begin(string name, Id resultType, Span<Id> parameters)
    {
        var function = module.Name(Value(Op.Function, resultType, Operand.None, Types.Function(resultType, parameters)), name);
        foreach (ref var parameter in parameters)
            parameter = Value(Op.FunctionParameter, parameter);
        StartBlock(module.NewId());
        entryBlock = code.Count;
        return function;
    }

    public void End()
    {
        Add(Op.FunctionEnd);
        code.InsertRange(entryBlock, locals);
        locals.Clear();
    }

    public Id Local(string name, Id type)
    {
        var local = module.Name(module.NewId(), name);
        locals.Add(new Instruction(Op.Variable, Types.Pointer(StorageClass.Function, type), local, [StorageClass.Function]));
        return local;
    }

    public void StartBlock(Id label)
    {
        Append(Op.Label, default, label, []);
        IsInBlock = true;
    }

    /// <summary>Ends the block with a jump, unless something has ended it already.</summary>
    public void EndBlock(Op op, params Operand[] operands)
    {
        if (IsInBlock)
            Add(op, operands);
        IsInBlock = false;
    }

    public void Add(Op op, params Operand[] operands) => Append(op, default, default, operands);

    public Id Value(Op op, Id type, params Operand[] operands) => Append(op, type, module.NewId(), operands);

    public Id Value(Op op, ScalarType type, params Operand[] operands) => Value(op, Types.Of(type), operands);

    public Id Value(Extended instruction, ScalarType type, params ReadOnlySpan<Operand> operands)
    {
        if (!extendedSet.Exists)
        {
            extendedSet = module.NewId("glsl");
            module[Section.Imports].Add(new Instruction(Op.ExtInstImport, default, extendedSet, ["GLSL.std.450"]));
        }

        return Value(Op.ExtInst, type, [extendedSet, instruction, .. operands]);
    }

    private Id Append(Op op, Id type, Id result, Operand[] operands)
    {
        code.Add(new Instruction(op, type, result, operands) { Position = Position, Comment = Comment });
        Comment = null;
        return result;
    }
}
