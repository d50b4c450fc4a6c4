namespace KernelDsl.Benchmarks.Cpu;

/// <summary>Each invocation walks down one column of a matrix.</summary>
internal sealed class ColumnSums : Workload
{
    private readonly int rows, columns;
    private readonly float[] hostMatrix, hostSums;
    private readonly Buffer<float> matrix, sums;

    public ColumnSums(int rows, int columns)
    {
        (this.rows, this.columns, hostMatrix, hostSums) = (rows, columns, Inputs.Floats(rows * columns), new float[columns]);
        (matrix, sums) = (Device.Upload(hostMatrix, rows, columns), Device.Allocate<float>(columns));
    }

    public override void RunKernel() => Device.For(columns, column =>
    {
        float sum = 0;
        for (int row = 0; row < rows; row++)
            sum += matrix[row, column];
        sums[column] = sum;
    });

    public override void RunPlain() => AllCores.Split(columns, (start, length) =>
    {
        var part = hostSums.AsSpan(start, length);
        part.Clear();
        for (int row = 0; row < rows; row++)
        {
            var terms = hostMatrix.AsSpan(row * columns + start, part.Length);
            for (int i = 0; i < part.Length; i++)
                part[i] += terms[i];
        }
    });

    public override void CheckAgainstPlain() => Check.Equal<float>(hostSums, sums.ToArray());
}
