namespace KernelDsl.Codegen.Ir;

/// <summary>The type of a value.</summary>
internal enum ScalarType { Bool, Int32, UInt32, Int64, UInt64, Float32, Float64 }

/// <summary>The type of an element in memory.</summary>
internal enum StorageType { Int8, UInt8, Int16, UInt16, Int32, UInt32, Int64, UInt64, Float32, Float64 }

internal static class TypeFacts
{
    public static bool IsFloat(this ScalarType type) => type is ScalarType.Float32 or ScalarType.Float64;

    public static bool IsInteger(this ScalarType type) => type != ScalarType.Bool && !type.IsFloat();

    public static bool IsSigned(this ScalarType type) => type is ScalarType.Int32 or ScalarType.Int64;

    public static bool IsWide(this ScalarType type) => type is ScalarType.Int64 or ScalarType.UInt64 or ScalarType.Float64;

    public static int Size(this ScalarType type) => type.IsWide() ? 8 : 4;

    public static int Bits(this ScalarType type) => type.Size() * 8;

    /// <summary>The unsigned integer of the same width.</summary>
    public static ScalarType Unsigned(this ScalarType type) => type.IsWide() ? ScalarType.UInt64 : ScalarType.UInt32;

    /// <summary>The signed integer of the same width.</summary>
    public static ScalarType Signed(this ScalarType type) => type.IsWide() ? ScalarType.Int64 : ScalarType.Int32;

    public static StorageType Storage(this ScalarType type) => type switch
    {
        ScalarType.Int32 => StorageType.Int32,
        ScalarType.UInt32 => StorageType.UInt32,
        ScalarType.Int64 => StorageType.Int64,
        ScalarType.UInt64 => StorageType.UInt64,
        ScalarType.Float32 => StorageType.Float32,
        ScalarType.Float64 => StorageType.Float64,
        _ => throw new InternalCompilerException("A bool has no storage type; store it as an integer."),
    };

    public static int Size(this StorageType type) => type switch
    {
        StorageType.Int8 or StorageType.UInt8 => 1,
        StorageType.Int16 or StorageType.UInt16 => 2,
        _ => type.Value().Size(),
    };

    /// <summary>The type that a load gives and a store takes. As in C#, all narrow integers widen to Int32.</summary>
    public static ScalarType Value(this StorageType type) => type switch
    {
        StorageType.UInt32 => ScalarType.UInt32,
        StorageType.Int64 => ScalarType.Int64,
        StorageType.UInt64 => ScalarType.UInt64,
        StorageType.Float32 => ScalarType.Float32,
        StorageType.Float64 => ScalarType.Float64,
        _ => ScalarType.Int32,
    };
}
