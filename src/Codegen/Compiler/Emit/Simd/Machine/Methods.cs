using System.Reflection;
using System.Runtime.Intrinsics;
using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Simd;

/// <summary>Finds the .NET types and static methods that generated code uses. Only names written in this compiler are cached.</summary>
internal static class Methods
{
    private const BindingFlags Statics = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.FlattenHierarchy;

    private static readonly Dictionary<string, List<Found>> Cache = [];
    private static readonly Dictionary<Type, Type?[]> VectorTypes = [];

    public static Type Element(ScalarType type) => type switch
    {
        ScalarType.UInt32 => typeof(uint),
        ScalarType.UInt64 => typeof(ulong),
        _ => Scalar(type),
    };

    /// <summary>The type of a scalar node, which does not tell signed from unsigned.</summary>
    public static Type Scalar(ScalarType type) => type switch
    {
        ScalarType.Float32 => typeof(float),
        ScalarType.Float64 => typeof(double),
        _ => type.IsWide() ? typeof(long) : typeof(int),
    };

    public static Type Stored(StorageType type) => type switch
    {
        StorageType.Int8 => typeof(sbyte),
        StorageType.UInt8 => typeof(byte),
        StorageType.Int16 => typeof(short),
        StorageType.UInt16 => typeof(ushort),
        _ => Scalar(type.Value()),
    };

    /// <summary>The static class, such as <see cref="Vector512"/>.</summary>
    public static Type VectorClass(int bytes) => bytes == 64 ? typeof(Vector512) : bytes == 32 ? typeof(Vector256) : typeof(Vector128);

    public static Type Vector(int bytes, Type element)
    {
        lock (Cache)
        {
            if (!VectorTypes.TryGetValue(element, out var types))
                VectorTypes[element] = types = new Type?[3];
            return types[bytes / 32] ??=
                (bytes == 64 ? typeof(Vector512<>) : bytes == 32 ? typeof(Vector256<>) : typeof(Vector128<>)).MakeGenericType(element);
        }
    }

    public static int BytesOf(Type vector) => vector.Name[6] == '5' ? 64 : vector.Name[6] == '2' ? 32 : 16;

    public static Type ElementOf(Type vector) => vector.GenericTypeArguments[0];

    /// <summary>
    /// The overload that takes these nodes. A generic method gets the element type of the last vector among them,
    /// then <paramref name="hint"/>. Otherwise a hint is the type of the first parameter, for telling signed from unsigned.
    /// </summary>
    public static MethodInfo Find(Type owner, string name, Node[] inputs, Type? hint = null)
    {
        lock (Cache)
        {
            if (!Cache.TryGetValue(name, out var known))
                Cache[name] = known = [];
            foreach (var found in known)
            {
                if (found.Owner == owner && found.Hint == hint && found.Takes(inputs))
                    return found.Method;
            }

            var types = new Type[inputs.Length];
            for (int i = 0; i < types.Length; i++)
                types[i] = inputs[i].Type;
            var method = Search(owner, name, types, hint);
            known.Add(new Found(owner, hint, types, method));
            return method;
        }
    }

    private static MethodInfo Search(Type owner, string name, Type[] types, Type? hint)
    {
        var element = Array.FindLast(types, type => type.IsGenericType)?.GenericTypeArguments[0];
        var members = owner.GetMember(name, MemberTypes.Method, Statics);
        foreach (MethodInfo method in members)
        {
            if (!method.IsGenericMethodDefinition && Accepts(method, types, hint))
                return method;
        }

        foreach (MethodInfo method in members)
        {
            if (!method.IsGenericMethodDefinition || element is null || method.GetGenericArguments().Length != (hint is null ? 1 : 2))
                continue;
            var closed = hint is null ? method.MakeGenericMethod(element) : method.MakeGenericMethod(element, hint);
            if (Accepts(closed, types, null))
                return closed;
        }

        throw new InternalCompilerException($"{owner.Name}.{name} does not take ({string.Join<Type>(", ", types)}).");
    }

    private static bool Accepts(MethodInfo method, Type[] types, Type? first)
    {
        var parameters = method.GetParameters();
        if (parameters.Length != types.Length)
            return false;
        for (int i = 0; i < types.Length; i++)
        {
            var (wanted, given) = (parameters[i].ParameterType, types[i]);
            bool fits = first is not null && (i == 0 || given == types[0]) ? wanted == first
                : wanted == given || (given == typeof(nint) && (wanted.IsPointer || wanted.IsByRef))
                    || (i > 0 && given == typeof(int) && wanted == typeof(byte));
            if (!fits)
                return false;
        }

        return true;
    }

    private sealed class Found(Type owner, Type? hint, Type[] types, MethodInfo method)
    {
        public readonly Type Owner = owner;
        public readonly Type? Hint = hint;
        public readonly MethodInfo Method = method;

        public bool Takes(Node[] inputs)
        {
            bool same = inputs.Length == types.Length;
            for (int i = 0; same && i < inputs.Length; i++)
                same = inputs[i].Type == types[i];
            return same;
        }
    }
}
