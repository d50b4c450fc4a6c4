using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Simd;

/// <summary>Complex values in a core's cache, with the real parts apart from the imaginary ones, so that no access needs a shuffle.</summary>
internal sealed record LaneArray
{
    private readonly PassCode pass;
    private readonly SharedMemory memory;
    private readonly int pitch, plane;

    /// <param name="pass">The kernel.</param>
    /// <param name="name">For generated source.</param>
    /// <param name="vectors">The length, in vectors.</param>
    /// <param name="copies">One for each of the workgroup's tiles.</param>
    public LaneArray(PassCode pass, string name, int vectors, int copies = 1)
    {
        (this.pass, pitch, plane) = (pass, vectors | 1, Plane(vectors, copies) * pass.Code.WorkgroupSize.X);
        memory = new SharedMemory(name, pass.Real, 2 * plane);
    }

    private int Lanes => pass.Code.WorkgroupSize.X;

    private Position Origin { get; init; } = 0;

    public static int Bytes(int vectors, int lanes, ScalarType real, int copies = 1) => vectors == 0 ? 0 : 2 * Plane(vectors, copies) * lanes * real.Size();

    public static Position Lane(PassCode pass) => Position.Below(pass.Code.WorkgroupSize.X, KernelBuilder.LocalId());

    public LaneArray For(Tile tile) => From(tile.Number * pitch);

    /// <summary>The part that starts at a vector.</summary>
    public LaneArray From(Position vector) => this with { Origin = Origin + vector * Lanes };

    /// <summary>
    /// The array shared out among the rows that a vector holds, each of which has <paramref name="width"/> lanes.
    /// If all chunks start at multiples of that, the rows' chunks lie together as whole vectors.
    /// </summary>
    public (Reader Read, Writer Write) OwnRow(int width, bool isAligned)
    {
        var row = Lane(pass) / width;
        Position Place(Position index) => isAligned && width < Lanes ? index / width * Lanes + row * width + index % width : row * (pitch * width) + index;
        return (index => Read(Place(index)), (index, value) => Write(Place(index), value));
    }

    private ComplexValue Read(Position element) => pass.Complex([pass.Code.Load("re", At(element, 0)), pass.Code.Load("im", At(element, 1))]);

    private void Write(Position element, ComplexValue value)
    {
        var parts = pass.Parts(value);
        pass.Code.Store(At(element, 0), parts[0]);
        pass.Code.Store(At(element, 1), parts[1]);
    }

    /// <summary>Each lane reads its own part of a vector.</summary>
    public ComplexValue ReadVector(Position vector) => Read(vector * Lanes + Lane(pass));

    public void WriteVector(Position vector, ComplexValue value) => Write(vector * Lanes + Lane(pass), value);

    /// <summary>One plane of the first <paramref name="width"/> vectors, with each square of that many lanes transposed.</summary>
    public Variable[] ReadAcross(int part, int width) => pass.Code.LoadRecord("across", Across(part, width), width);

    public void WriteAcross(int part, Expression[] values) => pass.Code.StoreRecord(Across(part, values.Length), values);

    public void WriteVectorPart(Position vector, int part, Expression value) => pass.Code.Store(At(vector * Lanes + Lane(pass), part), value);

    // An odd count of vectors keeps the two parts of a value out of one cache set.
    private static int Plane(int vectors, int copies) => (vectors | 1) * copies | 1;

    private Address Across(int part, int width) => At(Lane(pass) % width * Lanes + Lane(pass) / width * width, part);

    private Address At(Position element, int part) => pass.At(memory, Origin + element, 1, part * plane);
}
