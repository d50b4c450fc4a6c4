using KernelDsl.Codegen.Analysis;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.CLike;

internal sealed record PrintedSource(string Text, string EntryPoint);

/// <summary>Prints a kernel as GLSL, OpenCL C or CUDA C.</summary>
internal static class SourcePrinter
{
    private const int TableLineLength = 120;

    /// <param name="kernel">From the pipeline, for any target but the SIMD compiler.</param>
    /// <param name="dialect"><see cref="Glsl.Dialect"/>, <see cref="OpenCLC.Dialect"/> or <see cref="CudaC.Dialect"/>.</param>
    /// <param name="sourceComments">Adds a comment wherever the line of C# changes.</param>
    public static PrintedSource Print(ValidatedKernel kernel, Dialect dialect, bool sourceComments = false)
    {
        kernel = dialect.Prepare?.Invoke(kernel) ?? kernel;
        var context = new PrintContext(kernel, dialect);
        NameInterface(context);
        var frame = dialect.Frame(context);

        var functions = new SourceWriter();
        foreach (var function in kernel.Functions)
            WriteFunction(context, frame, function, functions, sourceComments);

        // The entry point's own names come first, so that no local of its body takes one of them.
        var entry = new SourceWriter();
        frame.OpenEntryPoint(entry);
        foreach (var array in kernel.Arrays.OfType<PrivateMemory>())
            entry.Line(context.ArrayDeclarator(array) + ";");
        entry.Gap();
        entry.Append(StatementPrinter.PrintBody(context, frame, kernel.Kernel.Body, sourceComments));
        entry.Close();

        var output = new SourceWriter();
        frame.WriteDeclarations(output);
        foreach (var table in kernel.Arrays.OfType<TableMemory>())
            WriteTable(context, table, output);
        foreach (string helper in context.Helpers)
        {
            output.Gap();
            output.Line(dialect.Helpers[helper].ReplaceLineEndings("\n"));
        }

        output.Gap();
        output.Append(functions);
        output.Append(entry);
        return new PrintedSource(output.ToString(), frame.EntryPoint);
    }

    private static void NameInterface(PrintContext context)
    {
        foreach (var buffer in context.UsedBuffers)
            context[buffer] = context.Namer.Lasting(buffer.Name);
        context.Images.Name();
        foreach (var argument in context.Source.Arguments)
            context[argument] = context.Namer.Lasting(argument.Name);
        foreach (var array in context.Source.Arrays)
            context[array] = array is TableMemory && context.Dialect.IsC ? context.Namer.FileLevel(array.Name) : context.Namer.Lasting(array.Name);
        foreach (var function in context.Source.Functions)
            context[function] = context.Namer.FileLevel(function.Name);
    }

    private static void WriteFunction(PrintContext context, KernelFrame frame, Function function, SourceWriter output, bool sourceComments)
    {
        var dialect = context.Dialect;
        int scope = context.Namer.OpenScope();
        var parameters = function.Parameters.Select(parameter =>
            (context.Source.Mutable.Contains(parameter) ? context.Precise(parameter.Type) : "")
            + $"{dialect.NameOf(parameter.Type)} {context[parameter] = context.Namer.Local(parameter.Name)}");
        output.Line($"{dialect.FunctionPrefix}{context.Precise(function.ResultType)}{dialect.NameOf(function.ResultType)} "
            + $"{context[function]}({string.Join(", ", parameters.DefaultIfEmpty("void"))})");
        output.Open();
        output.Append(StatementPrinter.PrintBody(context, frame, function.Body, sourceComments));
        output.Close();
        output.Gap();
        context.Namer.CloseScope(scope);
    }

    private static void WriteTable(PrintContext context, TableMemory table, SourceWriter output)
    {
        bool asBits = context.BitTables.Contains(table);
        string type = asBits ? context.Literals.BitsType(table.Element) : context.Dialect.NameOf(table.Element);
        output.Gap();
        output.Line($"{context.Dialect.TablePrefix}{type} {context[table]}[{PrintContext.Number(table.Length)}] =");
        output.Open();
        string line = "";
        foreach (var value in table.Values)
        {
            if (line.Length > TableLineLength)
            {
                output.Line(line.TrimEnd());
                line = "";
            }

            line += (asBits ? context.Literals.Bits(value) : context.Literals.Print(value).Text) + ", ";
        }

        output.Line(line[..^2]);
        output.Close(";");
    }
}
