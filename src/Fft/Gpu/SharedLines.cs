using KernelDsl.Codegen.Ir;

namespace KernelDsl.Fourier.Gpu;

/// <summary>A workgroup's lines in shared memory, padded so that a butterfly's strided writes spread over the banks.</summary>
internal sealed class SharedLines(PassCode pass, int lines)
{
    private const int PadEvery = 16;
    private readonly SharedMemory memory = new("lines", pass.Real, 2 * Elements(pass.Pass, lines));
    private readonly int pitch = Pitch(pass.Pass);

    public static int Elements(Pass pass, int lines) => lines * Pitch(pass);

    public ComplexValue Read(Position slot, Position index) => pass.Complex(pass.Code.LoadRecord("s", At(slot, index), 2));

    public void Write(Position slot, Position index, ComplexValue value) => pass.Code.StoreRecord(At(slot, index), pass.Parts(value));

    private static int Pitch(Pass pass)
    {
        int longest = pass.Stages.Max(stage => stage.Length);
        for (int s = 0; s < pass.Stages.Count - 1; s++)
            longest = Math.Max(longest, pass.Stages[s].OutputLength);
        return (longest + (longest - 1) / PadEvery) | 1;
    }

    private Address At(Position slot, Position index) => pass.At(memory, slot * pitch + index + index / PadEvery, 2);
}
