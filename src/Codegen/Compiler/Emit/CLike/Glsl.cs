using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Emit.CLike;

/// <summary>GLSL 4.50 for Vulkan.</summary>
internal static class Glsl
{
    /// <summary>For the push constants that every device has room for.</summary>
    public static Dialect Dialect { get; } = new()
    {
        IsC = false,
        VectorConstructor = "{0}({1})",
        SharedBarrier = "barrier()",
        FullBarrier = "memoryBarrierBuffer(); barrier()",
        WorkgroupFence = "groupMemoryBarrier",
        DeviceFence = "memoryBarrier",
        Type = Spell,
        Operation = Spell,
        Builtin = Spell,
        Atomic = Spell,
        Subgroup = Spell,
        Frame = context => new GlslFrame(context, VulkanLayout.LeastPushConstantLimit),
        Helpers = new Dictionary<string, string>
        {
            ["rem"] = """
                // GLSL's % is undefined for negative operands.
                int rem(int a, int b) { return a - a / b * b; }
                """,
            ["rem64"] = "int64_t rem64(int64_t a, int64_t b) { return a - a / b * b; }",
            ["mulHigh"] = "uint mulHigh(uint a, uint b) { uint high, low; umulExtended(a, b, high, low); return high; }",
        },
        Reserved = Dialect.Words("""
            active asm atomic_uint attribute bool break buffer case cast centroid class coherent common const continue default demote
            devicecoherent discard do double else enum extern external false filter fixed flat float for goto half highp if in inline
            inout input int interface invariant layout long lowp main mediump namespace noinline nonprivate nonuniformEXT noperspective
            out output packed partition patch precise precision public queuefamilycoherent readonly resource restrict return sample
            shadercallcoherent shared short sizeof smooth static struct subgroupcoherent subroutine superp switch template
            terminateInvocation this true typedef uint uniform union unsigned using varying void volatile while workgroupcoherent writeonly
            vec# bvec# ivec# uvec# dvec# fvec# hvec# i#vec# u#vec# f#vec# mat# mat#x# dmat# dmat#x# f#mat# f#mat#x# int#_t uint#_t float#_t
            sampler samplerShadow samplerExternalOES samplerExternal#DY#YEXT VULKAN defined
            abs sqrt floor ceil trunc roundEven sin cos exp2 log2 inversesqrt min max fma bitCount findMSB umulExtended packDouble2x32
            floatBitsToInt floatBitsToUint intBitsToFloat uintBitsToFloat doubleBitsToInt64 doubleBitsToUint64 int64BitsToDouble
            uint64BitsToDouble barrier memoryBarrier memoryBarrierBuffer groupMemoryBarrier
            atomicAdd atomicMin atomicMax atomicAnd atomicOr atomicXor atomicExchange atomicCompSwap
            subgroupShuffle subgroupBroadcastFirst subgroupBallot imageLoad imageStore textureLod
            """ + Product(["subgroup"], ["", "Inclusive", "Exclusive"], ["Add", "Mul", "Min", "Max", "And", "Or", "Xor"])
                + Product(["", "i", "u", "f#", "i#", "u#"], ["subpassInput"], ["", "MS"])
                + Product(
                    ["sampler", "isampler", "usampler", "image", "iimage", "uimage", "texture", "itexture", "utexture"],
                    ["#D", "#DArray", "#DRect", "#DMS", "#DMSArray", "Cube", "CubeArray", "Buffer"],
                    ["", "Shadow"])),
    };

    /// <summary>For a device with room for more push constants, as in <see cref="VulkanLayout"/>.</summary>
    public static Dialect WithPushConstantLimit(int bytes) => Dialect with { Frame = context => new GlslFrame(context, bytes) };

    private static string Product(string[] starts, string[] middles, string[] ends) =>
        string.Concat(from start in starts from middle in middles from end in ends select $" {start}{middle}{end}");

    private static TypeSpelling Spell(StorageType type) => type switch
    {
        StorageType.Int8 => new("int8_t"),
        StorageType.UInt8 => new("uint8_t"),
        StorageType.Int16 => new("int16_t"),
        StorageType.UInt16 => new("uint16_t"),
        StorageType.Int32 => new("int", "ivec"),
        StorageType.UInt32 => new("uint", "uvec", "u"),
        StorageType.Int64 => new("int64_t", "i64vec", "l"),
        StorageType.UInt64 => new("uint64_t", "u64vec", "ul"),
        StorageType.Float32 => new("float", "vec"),
        _ => new("double", "dvec", "lf"),
    };

    private static string? Spell(Expression value) => value switch
    {
        Unary e => e.Operator switch
        {
            UnaryOperator.Abs => "abs",
            UnaryOperator.Sqrt => "sqrt",
            UnaryOperator.Floor => "floor",
            UnaryOperator.Ceiling => "ceil",
            UnaryOperator.Truncate => "trunc",
            UnaryOperator.RoundEven => "roundEven",
            UnaryOperator.PopCount => "uint(bitCount({0}))",
            UnaryOperator.LeadingZeros => "uint(31 - findMSB({0}))",
            UnaryOperator.ApproximateSin => "sin",
            UnaryOperator.ApproximateCos => "cos",
            UnaryOperator.ApproximateExp2 => "exp2",
            UnaryOperator.ApproximateLog2 => "log2",
            UnaryOperator.ApproximateInverseSqrt => "inversesqrt",
            _ => null,
        },
        Binary { Operator: BinaryOperator.Min } => "min",
        Binary { Operator: BinaryOperator.Max } => "max",
        Binary { Operator: BinaryOperator.MultiplyHigh } => "mulHigh",
        Binary { Operator: BinaryOperator.Remainder } when value.Type.IsSigned() => value.Type.IsWide() ? "rem64" : "rem",
        MultiplyAdd => "fma",
        Bitcast e => Word(e.Operand.Type) + "BitsTo" + char.ToUpperInvariant(Word(e.Type)[0]) + Word(e.Type)[1..],
        _ => null,
    };

    private static string Word(ScalarType type) => Spell(type.Storage()).Name.Split('_')[0];

    private static string Spell(Builtin builtin) => builtin.Kind switch
    {
        BuiltinKind.GlobalId => "gl_GlobalInvocationID." + "xyz"[builtin.Axis],
        BuiltinKind.LocalId => "gl_LocalInvocationID." + "xyz"[builtin.Axis],
        BuiltinKind.WorkgroupId => "gl_WorkGroupID." + "xyz"[builtin.Axis],
        BuiltinKind.WorkgroupCount => "gl_NumWorkGroups." + "xyz"[builtin.Axis],
        BuiltinKind.LocalIndex => "gl_LocalInvocationIndex",
        BuiltinKind.SubgroupSize => "gl_SubgroupSize",
        _ => "gl_SubgroupInvocationID",
    };

    private static string Spell(AtomicOperator op, ScalarType type) => op switch
    {
        not AtomicOperator.Add when type.IsFloat() => throw Dialect.Unsupported($"an atomic {op} of floats"),
        AtomicOperator.CompareExchange => "atomicCompSwap({0}, {2}, {1})",
        _ => "atomic" + op,
    };

    private static string Spell(SubgroupCall call)
    {
        string combine = call.Combine == BinaryOperator.Multiply ? "Mul" : call.Combine.ToString();
        return call.Operator switch
        {
            SubgroupOperator.Reduce => "subgroup" + combine,
            SubgroupOperator.InclusiveScan => "subgroupInclusive" + combine,
            SubgroupOperator.ExclusiveScan => "subgroupExclusive" + combine,
            SubgroupOperator.Shuffle => "subgroupShuffle({0}, uint({1}))",
            SubgroupOperator.BroadcastFirst => "subgroupBroadcastFirst",
            _ => "subgroupBallot({0})." + "xyzw"[(int)((Constant)call.Operand!).Bits],
        };
    }
}
