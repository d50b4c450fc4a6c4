using System.Text;

namespace KernelDsl.Backends.OpenCL;

/// <summary>Reads an answer whose size must be asked for first.</summary>
internal static unsafe class OpenCLQuery
{
    public delegate int Call(nuint size, void* value, nuint* needed);

    public static byte[] Bytes(Call call, string name)
    {
        nuint size = 0;
        OpenCLErrors.Check(call(0, null, &size), name);
        byte[] bytes = new byte[size];
        fixed (byte* start = bytes)
            OpenCLErrors.Check(call(size, start, null), name);
        return bytes;
    }

    public static string Text(byte[] bytes) => Encoding.UTF8.GetString(bytes).TrimEnd('\0').Trim();
}
