using System.Runtime.InteropServices;
using KernelDsl.Backends;
using KernelDsl.Codegen.Linking;

namespace KernelDsl.Runtime;

/// <summary>A device's <see cref="PrintLog"/>. It is read only if a kernel that prints has run since it was last read.</summary>
internal sealed class PrintMonitor(Driver driver)
{
    private DeviceMemory? memory;

    public TextWriter? Output { get; set; }

    public PrintFormats Formats { get; } = new();

    public MemoryRange Range => (memory ??= Allocate()).Whole;

    public bool IsExpected { get; set; }

    public bool IsReady => IsExpected && Range.Memory.HostAddress != 0;

    public void WriteLine(string line) => (Output ?? Console.Out).WriteLine(line);

    public void Drain()
    {
        if (!IsExpected || driver is DummyDriver)
            return;
        IsExpected = false;
        uint asked = 0;
        driver.Read(Range.Slice(0, 4), MemoryMarshal.AsBytes(new Span<uint>(ref asked)));
        if (asked == 0)
            return;

        uint[] words = new uint[Math.Min(asked, PrintLog.Words - 1)];
        driver.Read(Range.Slice(4, words.Length * 4), MemoryMarshal.AsBytes(words.AsSpan()));
        driver.Clear(Range.Slice(0, 4 + words.Length * 4));
        ReadOnlySpan<uint> rest = words;
        while (Formats.TryRead(ref rest) is { } line)
            WriteLine(line);
        if (asked > words.Length)
            WriteLine($"(Some output was dropped: shaders can print {PrintLog.Words * 4 / 1024} KiB between waits.)");
    }

    private DeviceMemory Allocate()
    {
        var allocated = driver.Allocate(PrintLog.Words * 4);
        driver.Clear(allocated.Whole);
        return allocated;
    }
}
