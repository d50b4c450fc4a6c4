namespace KernelDsl.Library;

/// <summary>Questions about a type argument. The linker answers them, so they cost nothing.</summary>
internal static class NumberTypes
{
    public static bool IsFloat<T>() => typeof(T) == typeof(float) || typeof(T) == typeof(double) || typeof(T) == typeof(Half);

    public static bool IsByte<T>() => typeof(T) == typeof(byte) || typeof(T) == typeof(sbyte);

    public static bool IsNarrowInteger<T>() => IsByte<T>() || typeof(T) == typeof(short) || typeof(T) == typeof(ushort);

    public static bool IsLong<T>() => typeof(T) == typeof(long) || typeof(T) == typeof(ulong);
}
