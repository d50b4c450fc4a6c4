using System.Numerics;
using KernelDsl.Embedding;

namespace KernelDsl.Library;

[ShaderSubstitutes(typeof(Vector3))]
internal sealed class Vector3Substitutes : VectorParts<Vector3>
{
    [StandsFor(".ctor"), StandsFor("Create")]
    public static Vector3 Create(float x, float y, float z) => Make(x, y, z, 0);

    [StandsFor(".ctor"), StandsFor("Create")]
    public static Vector3 Create(Vector2 start, float z) => Make(start.X, start.Y, z, 0);

    public static Vector3 Cross(Vector3 a, Vector3 b) => new(a.Y * b.Z - a.Z * b.Y, a.Z * b.X - a.X * b.Z, a.X * b.Y - a.Y * b.X);

    public static Vector3 Transform(Vector3 position, Matrix4x4 matrix) => Vector4.Transform(position, matrix).AsVector3();

    public static Vector3 Transform(Vector3 value, Quaternion rotation) => Vector4.Transform(value, rotation).AsVector3();

    public static Vector3 TransformNormal(Vector3 normal, Matrix4x4 matrix) => Vector4Substitutes.Combine(normal, matrix).AsVector3();
}
