using System.Numerics;
using KernelDsl.Codegen.Portable;
using KernelDsl.Embedding;

namespace KernelDsl;

/// <summary>
/// In a shader, the invocations that run in step with this one. An operation acts on those of them that reach it.
/// Outside a shader, and on the Debug back end, a subgroup has one lane.
/// </summary>
public static class Subgroup
{
    /// <summary>How many lanes it has.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupSize)]
    public static int Size => 1;

    /// <summary>This invocation's place in it.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupLane)]
    public static int Lane => 0;

    /// <summary>The sum of the lanes' values. A struct is summed field by field.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupReduce + "Add")]
    public static T Sum<T>(T value)
        where T : unmanaged => value;

    /// <summary>The product of the lanes' values.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupReduce + "Multiply")]
    public static T Product<T>(T value)
        where T : unmanaged, INumber<T> => value;

    /// <summary>The least of the lanes' values.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupReduce + "Min")]
    public static T Min<T>(T value)
        where T : unmanaged, INumber<T> => value;

    /// <summary>The greatest of the lanes' values.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupReduce + "Max")]
    public static T Max<T>(T value)
        where T : unmanaged, INumber<T> => value;

    /// <summary>The bitwise and of the lanes' values.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupReduce + "And")]
    public static T And<T>(T value)
        where T : unmanaged, IBinaryInteger<T> => value;

    /// <summary>The bitwise or of the lanes' values.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupReduce + "Or")]
    public static T Or<T>(T value)
        where T : unmanaged, IBinaryInteger<T> => value;

    /// <summary>The exclusive or of the lanes' values.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupReduce + "Xor")]
    public static T Xor<T>(T value)
        where T : unmanaged, IBinaryInteger<T> => value;

    /// <summary>The sum of the values of this lane and those before it.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupInclusive + "Add")]
    public static T InclusiveSum<T>(T value)
        where T : unmanaged => value;

    /// <summary>The product of the values of this lane and those before it.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupInclusive + "Multiply")]
    public static T InclusiveProduct<T>(T value)
        where T : unmanaged, INumber<T> => value;

    /// <summary>The least of the values of this lane and those before it.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupInclusive + "Min")]
    public static T InclusiveMin<T>(T value)
        where T : unmanaged, INumber<T> => value;

    /// <summary>The greatest of the values of this lane and those before it.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupInclusive + "Max")]
    public static T InclusiveMax<T>(T value)
        where T : unmanaged, INumber<T> => value;

    /// <summary>The bitwise and of the values of this lane and those before it.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupInclusive + "And")]
    public static T InclusiveAnd<T>(T value)
        where T : unmanaged, IBinaryInteger<T> => value;

    /// <summary>The bitwise or of the values of this lane and those before it.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupInclusive + "Or")]
    public static T InclusiveOr<T>(T value)
        where T : unmanaged, IBinaryInteger<T> => value;

    /// <summary>The exclusive or of the values of this lane and those before it.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupInclusive + "Xor")]
    public static T InclusiveXor<T>(T value)
        where T : unmanaged, IBinaryInteger<T> => value;

    /// <summary>The sum of the values of the lanes before this one. The first gets zero.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupExclusive + "Add")]
    public static T ExclusiveSum<T>(T value)
        where T : unmanaged => default;

    /// <summary>The product of the values of the lanes before this one. The first gets one.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupExclusive + "Multiply")]
    public static T ExclusiveProduct<T>(T value)
        where T : unmanaged, INumber<T> => T.One;

    /// <summary>The least of the values of the lanes before this one. The first gets the type's greatest value.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupExclusive + "Min")]
    public static T ExclusiveMin<T>(T value)
        where T : unmanaged, INumber<T> => T.CreateSaturating(double.PositiveInfinity);

    /// <summary>The greatest of the values of the lanes before this one. The first gets the type's least value.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupExclusive + "Max")]
    public static T ExclusiveMax<T>(T value)
        where T : unmanaged, INumber<T> => T.CreateSaturating(double.NegativeInfinity);

    /// <summary>The bitwise and of the values of the lanes before this one. The first gets all ones.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupExclusive + "And")]
    public static T ExclusiveAnd<T>(T value)
        where T : unmanaged, IBinaryInteger<T> => T.AllBitsSet;

    /// <summary>The bitwise or of the values of the lanes before this one. The first gets zero.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupExclusive + "Or")]
    public static T ExclusiveOr<T>(T value)
        where T : unmanaged, IBinaryInteger<T> => T.Zero;

    /// <summary>The exclusive or of the values of the lanes before this one. The first gets zero.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupExclusive + "Xor")]
    public static T ExclusiveXor<T>(T value)
        where T : unmanaged, IBinaryInteger<T> => T.Zero;

    /// <summary>Whether the condition holds in every lane.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupReduce + "And")]
    public static bool All(bool condition) => condition;

    /// <summary>Whether the condition holds in some lane.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupReduce + "Or")]
    public static bool Any(bool condition) => condition;

    /// <summary>A bit for each lane where the condition holds. X has lanes 0 to 31, Y the next 32, and so on.</summary>
    [ShaderFunction]
    public static Vec4<uint> Ballot(bool condition) =>
        new(BallotWord(condition, 0), BallotWord(condition, 1), BallotWord(condition, 2), BallotWord(condition, 3));

    /// <summary>True in one lane alone: the first that reaches it.</summary>
    [ShaderFunction]
    public static bool Elect() => BroadcastFirst(Lane) == Lane;

    /// <summary>The value of the first lane that reaches it.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupBroadcastFirst)]
    public static T BroadcastFirst<T>(T value)
        where T : unmanaged => value;

    /// <summary>The value of one lane, which all lanes name alike.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupShuffle)]
    public static T Broadcast<T>(T value, int lane)
        where T : unmanaged => value;

    /// <summary>The value of another lane. It is undefined if that lane does not reach the call.</summary>
    [ShaderIntrinsic(Intrinsics.SubgroupShuffle)]
    public static T Shuffle<T>(T value, int lane)
        where T : unmanaged => value;

    /// <summary>The value of lane <c>Lane ^ mask</c>, or this lane's own if there is no such lane.</summary>
    [ShaderFunction]
    public static T ShuffleXor<T>(T value, int mask)
        where T : unmanaged => Shuffle(value, LaneOrOwn(Lane ^ mask));

    /// <summary>The value of lane <c>Lane - distance</c>, or this lane's own if there is no such lane.</summary>
    [ShaderFunction]
    public static T ShuffleUp<T>(T value, int distance)
        where T : unmanaged => Shuffle(value, LaneOrOwn(Lane - distance));

    /// <summary>The value of lane <c>Lane + distance</c>, or this lane's own if there is no such lane.</summary>
    [ShaderFunction]
    public static T ShuffleDown<T>(T value, int distance)
        where T : unmanaged => Shuffle(value, LaneOrOwn(Lane + distance));

    private static int LaneOrOwn(int lane) => (uint)lane < (uint)Size ? lane : Lane;

    [ShaderIntrinsic(Intrinsics.SubgroupBallot)]
    private static uint BallotWord(bool condition, int word) => condition && word == 0 ? 1u : 0u;
}
