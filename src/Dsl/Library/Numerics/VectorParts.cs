using System.Numerics;
using static KernelDsl.Library.Native;

namespace KernelDsl.Library;

/// <summary>Lets one text serve Vector2, Vector3, Vector4 and Quaternion. Classes derive from this only to have these names in scope.</summary>
internal abstract class VectorParts<T>
    where T : unmanaged
{
    protected static int Count => typeof(T) == typeof(Vector2) ? 2 : typeof(T) == typeof(Vector3) ? 3 : 4;

    /// <summary>The components, then zeros.</summary>
    protected static (float X, float Y, float Z, float W) Parts(T vector)
    {
        if (Count == 2)
        {
            var (x, y) = Bitcast<T, (float, float)>(vector);
            return (x, y, 0, 0);
        }

        if (Count == 3)
        {
            var (x, y, z) = Bitcast<T, (float, float, float)>(vector);
            return (x, y, z, 0);
        }

        return Bitcast<T, (float, float, float, float)>(vector);
    }

    /// <summary>Takes as many components as the type has.</summary>
    protected static T Make(float x, float y, float z, float w) =>
        Count == 2 ? Bitcast<(float, float), T>((x, y))
        : Count == 3 ? Bitcast<(float, float, float), T>((x, y, z))
        : Bitcast<(float, float, float, float), T>((x, y, z, w));

    protected static T Repeat(float value) => Make(value, value, value, value);

    protected static T Map(T vector, Func<float, float> function)
    {
        var (x, y, z, w) = Parts(vector);
        return Make(function(x), function(y), Count > 2 ? function(z) : 0, Count > 3 ? function(w) : 0);
    }

    protected static T Map(T left, T right, Func<float, float, float> function)
    {
        var (a, b) = (Parts(left), Parts(right));
        return Make(function(a.X, b.X), function(a.Y, b.Y), Count > 2 ? function(a.Z, b.Z) : 0, Count > 3 ? function(a.W, b.W) : 0);
    }

    protected static T Map(T first, T second, T third, Func<float, float, float, float> function)
    {
        var (a, b, c) = (Parts(first), Parts(second), Parts(third));
        return Make(
            function(a.X, b.X, c.X), function(a.Y, b.Y, c.Y), Count > 2 ? function(a.Z, b.Z, c.Z) : 0, Count > 3 ? function(a.W, b.W, c.W) : 0);
    }

    /// <summary>A bit for each pair of components that passes the test, X's lowest.</summary>
    protected static int Passing(T left, T right, Func<float, float, bool> test)
    {
        var (a, b) = (Parts(left), Parts(right));
        return (test(a.X, b.X) ? 1 : 0) | (test(a.Y, b.Y) ? 2 : 0) | (Count > 2 && test(a.Z, b.Z) ? 4 : 0) | (Count > 3 && test(a.W, b.W) ? 8 : 0);
    }

    protected static bool AllPass(T left, T right, Func<float, float, bool> test) => Passing(left, right, test) == (1 << Count) - 1;
}
