using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Simd;

/// <summary>Complex values in a core's cache, with the real parts apart from the imaginary ones, so that no access needs a shuffle.</summary>
internal sealed class LaneArray
{
    private readonly PassCode pass;
    private readonly SharedMemory memory;
    private readonly int plane;

    /// <param name="pass">The kernel.</param>
    /// <param name="name">For generated source.</param>
    /// <param name="vectors">The length, in vectors.</param>
    public LaneArray(PassCode pass, string name, int vectors)
    {
        this.pass = pass;
        plane = Plane(vectors, Lanes);
        memory = new SharedMemory(name, pass.Real, 2 * plane);
    }

    public int Lanes => pass.Code.WorkgroupSize.X;

    public static int Bytes(int vectors, int lanes, ScalarType real) => 2 * Plane(vectors, lanes) * real.Size();

    public static Position Lane(PassCode pass) => Position.Below(pass.Code.WorkgroupSize.X, KernelBuilder.LocalId());

    public ComplexValue Read(Position element) => pass.Complex([pass.Code.Load("re", At(element, 0)), pass.Code.Load("im", At(element, 1))]);

    public void Write(Position element, ComplexValue value)
    {
        var parts = pass.Parts(value);
        pass.Code.Store(At(element, 0), parts[0]);
        pass.Code.Store(At(element, 1), parts[1]);
    }

    /// <summary>Each lane reads its own part of a vector.</summary>
    public ComplexValue ReadVector(Position vector) => Read(vector * Lanes + Lane(pass));

    public void WriteVector(Position vector, ComplexValue value) => Write(vector * Lanes + Lane(pass), value);

    /// <summary>Each lane reads the whole of vector <c>first + lane</c>, in one plane: a transpose.</summary>
    public Variable[] ReadAcross(Position first, int part) => pass.Code.LoadRecord("across", Across(first, part), Lanes);

    public void WriteAcross(Position first, int part, Expression[] values) => pass.Code.StoreRecord(Across(first, part), values);

    public void WriteVectorPart(Position vector, int part, Expression value) => pass.Code.Store(At(vector * Lanes + Lane(pass), part), value);

    // An odd count of vectors keeps the two parts of a value out of one cache set.
    private static int Plane(int vectors, int lanes) => (vectors | 1) * lanes;

    private Address Across(Position first, int part) => pass.At(memory, first + Lane(pass), Lanes, part * plane);

    private Address At(Position element, int part) => pass.At(memory, element, 1, part * plane);
}
