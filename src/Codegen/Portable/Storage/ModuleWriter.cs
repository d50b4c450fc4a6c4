using System.Runtime.CompilerServices;
using System.Text;

namespace KernelDsl.Codegen.Portable;

/// <summary>Writes a module as <see cref="StoredFormat"/> describes. A node is its tag, then its parts in the order of its constructor.</summary>
internal sealed class ModuleWriter
{
    private readonly Dictionary<string, int> strings = [];
    private readonly Dictionary<PortableType, int> types = [];
    private readonly List<byte> stringBytes = [];
    private readonly List<byte> typeBytes = [];

    public static string Write(PortableModule module)
    {
        var writer = new ModuleWriter();
        var contents = new List<byte>();
        writer.Put(contents, module.Captures, module.Exports, module.Functions.Count);
        foreach (var function in module.Functions)
        {
            var body = new List<byte>();
            writer.Put(body, function.Name, function.TypeParameterCount, function.Locals, function.ParameterCount, function.ResultType,
                function.Body, function.Position.File, function.Position.Line);
            PutNumber(contents, (ulong)body.Count);
            contents.AddRange(body);
        }

        var all = new List<byte>(new byte[StoredFormat.HeaderSize]);
        PutNumber(all, (ulong)writer.strings.Count);
        all.AddRange(writer.stringBytes);
        PutNumber(all, (ulong)writer.types.Count);
        all.AddRange(writer.typeBytes);
        all.AddRange(contents);
        return Seal([.. all]);
    }

    /// <summary>Fills in the header.</summary>
    public static string Seal(byte[] bytes)
    {
        uint[] header = [StoredFormat.Magic, StoredFormat.Version, StoredFormat.Checksum(bytes)];
        for (int i = 0; i < StoredFormat.HeaderSize; i++)
            bytes[i] = (byte)(header[i / 4] >> (i % 4 * 8));
        return Convert.ToBase64String(bytes);
    }

    private static void PutNumber(List<byte> output, ulong value)
    {
        for (; value >= 0x80; value >>= 7)
            output.Add((byte)(value | 0x80));
        output.Add((byte)value);
    }

    private static object[] Optional(object? value) => value is null ? [false] : [true, value];

    private static object[] PartsOf(object node) => node switch
    {
        TypeName n => [n.FullName, n.Assembly],
        StructField n => [n.Name, n.Type],
        Local n => [n.Name, n.Type, n.IsReference],
        Export n => [n.Owner, n.Member, n.Signature, n.Function],
        Capture n => [n.Root, n.Path, n.Type, .. Optional(n.StaticOwner), n.StaticOwnerArguments],

        PrimitiveType n => [TypeTag.Primitive, n.Kind],
        TypeParameter n => [TypeTag.Parameter, n.Index],
        StructType n => [TypeTag.Struct, n.Name, n.TypeArguments, n.Fields, n.InlineLength],
        HandleType n => [TypeTag.Handle, n.Kind, n.Element],

        Declaration n => [StatementTag.Declaration, n.Local, .. Optional(n.Value), n.Line],
        Evaluation n => [StatementTag.Evaluation, n.Expression, n.Line],
        Branch n => [StatementTag.Branch, n.Condition, n.Then, n.Else, n.Line],
        Repeat n => [StatementTag.Repeat, .. Optional(n.Condition), n.Body, n.Step, n.TestsLast, n.BreakLabel, n.ContinueLabel, n.Line],
        Labelled n => [StatementTag.Labelled, n.Label, n.Body, n.Line],
        Jump n => [StatementTag.Jump, n.Label, n.Line],
        Result n => [StatementTag.Result, .. Optional(n.Value), n.Line],

        Literal n => [ExpressionTag.Literal, n.Kind, n.Bits],
        DefaultOf n => [ExpressionTag.DefaultOf, n.Type],
        LocalUse n => [ExpressionTag.LocalUse, n.Local],
        CaptureUse n => [ExpressionTag.CaptureUse, n.Capture],
        FieldOf n => [ExpressionTag.FieldOf, n.Target, n.Field],
        ElementOf n => [ExpressionTag.ElementOf, n.Target, n.Indices, n.Line],
        RefOf n => [ExpressionTag.RefOf, n.Place, n.IsReadOnly],
        Assignment n => [ExpressionTag.Assignment, n.Target, n.Value],
        Operate n => [ExpressionTag.Operate, n.Operation, n.Operands, n.Line, n.IsChecked],
        Cast n => [ExpressionTag.Cast, n.Type, n.Operand, n.Line, n.IsChecked],
        Choice n => [ExpressionTag.Choice, n.Condition, n.WhenTrue, n.WhenFalse],
        Sequence n => [ExpressionTag.Sequence, n.Statements, n.Value],
        NewStruct n => [ExpressionTag.NewStruct, n.Type, n.Fields],
        ConstantTable n => [ExpressionTag.ConstantTable, n.Name, n.Element, n.Values],
        LocalCall n => [ExpressionTag.LocalCall, n.Function, n.TypeArguments, n.Arguments, n.Line],
        ExternalCall n => [ExpressionTag.ExternalCall, n.Assembly, n.Owner, n.Member, n.Signature, n.TypeArguments, n.Arguments, n.Line],
        ConstrainedCall n => [ExpressionTag.ConstrainedCall, n.Owner, n.Member, n.Arguments, n.Line],
        IntrinsicCall n => [ExpressionTag.IntrinsicCall, n.Name, n.ResultType, n.TypeArguments, n.Arguments, n.Texts, n.Line],
        FunctionOf n => [ExpressionTag.FunctionOf, n.Function, n.TypeArguments, n.BoundArguments],
        Invoke n => [ExpressionTag.Invoke, n.Function, n.Arguments, n.Line],
        _ => throw new ArgumentException($"A {node.GetType().Name} has no stored form.", nameof(node)),
    };

    private void Put(List<byte> output, params object[] parts)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        foreach (object part in parts)
        {
            switch (part)
            {
                case int or ulong or bool or Enum:
                    PutNumber(output, Convert.ToUInt64(part, System.Globalization.CultureInfo.InvariantCulture));
                    break;
                case string text:
                    PutNumber(output, (ulong)IndexOf(text));
                    break;
                case PortableType type:
                    PutNumber(output, (ulong)IndexOf(type));
                    break;
                case IReadOnlyList<object> list:
                    Put(output, [list.Count, .. list]);
                    break;
                default:
                    Put(output, PartsOf(part));
                    break;
            }
        }
    }

    private int IndexOf(string text)
    {
        if (!strings.TryGetValue(text, out int index))
        {
            byte[] bytes = Encoding.UTF8.GetBytes(text);
            PutNumber(stringBytes, (ulong)bytes.Length);
            stringBytes.AddRange(bytes);
            strings.Add(text, index = strings.Count);
        }

        return index;
    }

    private int IndexOf(PortableType type)
    {
        if (!types.TryGetValue(type, out int index))
        {
            var bytes = new List<byte>();
            Put(bytes, PartsOf(type));
            typeBytes.AddRange(bytes);
            types.Add(type, index = types.Count);
        }

        return index;
    }
}
