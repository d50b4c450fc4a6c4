using System.Runtime.InteropServices;
using KernelDsl.Backends;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Runtime;

/// <summary>Repeats a pattern of bytes over a view: by the driver's own clear where that will do, else by a kernel.</summary>
internal sealed class Fills(Device device)
{
    private readonly Int3 workgroupSize = WorkgroupSizes.Default(device.Target, device.Traits, 1, GridForm.Ordinary);

    // One for each size of element that the program fills.
    private readonly Dictionary<(StorageType Unit, int Count), GeneratedKernel> kernels = [];

    public static void Fill(BufferView view, ReadOnlySpan<byte> pattern)
    {
        if (view.Size == 0)
            return;
        bool isWholeWords = ((view.Offset | view.Size) & 3) == 0;
        if (isWholeWords && !pattern.ContainsAnyExcept((byte)0))
            Clear(view);
        else if (isWholeWords && pattern.Length < 3)
            Fill(view, [pattern[0], pattern[^1], pattern[0], pattern[^1]]);
        else
            view.Device.Attached(static device => new Fills(device)).Launch(view, pattern);
    }

    private static void Clear(BufferView view)
    {
        var queue = view.Device.Queue;
        var recorder = GraphRecorder.For(view.Device);
        using (queue.Enter())
        {
            if (recorder is null)
            {
                queue.Driver.Clear(view.Range);
                return;
            }

            recorder.Content.Hold(view.Allocation, "the target of a fill");
            recorder.Content.Steps.Add(new GraphStep("clear", $"{view.Size} bytes", [new ClearCommand(view.Range)]));
        }
    }

    private static void Build(KernelBuilder code, StorageType unit, int count)
    {
        var length = code.Argument("length", ScalarType.Int32);
        var values = new Expression[count];
        for (int i = 0; i < count; i++)
            values[i] = code.Argument("value", ScalarType.Int32);
        var target = code.Buffer("target", unit.Size() * count, length);
        code.Extent = [length, 1, 1];
        for (int i = 0; i < count; i++)
            code.Store(new Address(target, unit, KernelBuilder.GlobalId(), count, i), values[i]);
    }

    private void Launch(BufferView view, ReadOnlySpan<byte> pattern)
    {
        long misalignment = view.Offset | (uint)pattern.Length;
        var unit = (misalignment & 3) == 0 ? StorageType.Int32 : (misalignment & 1) == 0 ? StorageType.UInt16 : StorageType.UInt8;
        int size = unit.Size(), count = pattern.Length / size;
        Span<int> arguments = count < 64 ? stackalloc int[count + 1] : new int[count + 1];
        for (int i = 0; i < count; i++)
        {
            var bytes = pattern[(i * size)..];
            arguments[i + 1] = size == 4 ? BitConverter.ToInt32(bytes) : size == 2 ? BitConverter.ToUInt16(bytes) : bytes[0];
        }

        // A buffer may be larger than one binding can be.
        long most = Math.Clamp((device.Info.Limits.MaxBufferSize - device.Traits.BindingAlignment) / pattern.Length / 256 * 256, 1, 1 << 30);
        var kernel = KernelFor(unit, count);
        for (long done = 0, total = view.Size / pattern.Length; done < total; done += most)
        {
            int length = arguments[0] = (int)Math.Min(most, total - done);
            var piece = view.Slice(done * pattern.Length, (long)length * pattern.Length);
            kernel.RunWithBytes(new Int3((length - 1) / workgroupSize.X + 1), [piece], MemoryMarshal.AsBytes(arguments), []);
        }
    }

    private GeneratedKernel KernelFor(StorageType unit, int count)
    {
        lock (kernels)
            return kernels.TryGetValue((unit, count), out var kernel) ? kernel : kernels[(unit, count)] = Create(unit, count);
    }

    private GeneratedKernel Create(StorageType unit, int count) => new(device, "fill", workgroupSize, context => Build(context.Code, unit, count));
}
