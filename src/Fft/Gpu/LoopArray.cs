using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Gpu;

/// <summary>An invocation's tile. Each place holds the real parts of all lines side by side, and then the imaginary parts.</summary>
internal sealed class LoopArray(PassCode pass, string name, int places, int lanes)
{
    private readonly PrivateMemory memory = new(name, pass.Real, 2 * places * lanes);

    public int Lanes => lanes;

    public ComplexValue Read(Position place, Position lane) =>
        pass.Complex([pass.Code.Load("re", At(place, lane, 0)), pass.Code.Load("im", At(place, lane, 1))]);

    public void Write(Position place, Position lane, ComplexValue value)
    {
        var parts = pass.Parts(value);
        pass.Code.Store(At(place, lane, 0), parts[0]);
        pass.Code.Store(At(place, lane, 1), parts[1]);
    }

    public void Clear() => pass.Repeat("scalar", memory.Length, index => pass.Code.Store(pass.At(memory, index), 0));

    private Address At(Position place, Position lane, int part) => pass.At(memory, place * (2 * lanes) + lane, 1, part * lanes);
}
