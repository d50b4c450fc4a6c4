using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Reflection;
using KernelDsl.Codegen.Linking;
using KernelDsl.Codegen.Portable;

namespace KernelDsl.Runtime;

/// <summary>The fields and property getters that lead from a delegate's target, or from a static, to a captured value.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2070",
    Justification = "The generator roots what shaders capture. A member that is missing all the same is reported.")]
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "As above.")]
[UnconditionalSuppressMessage("Trimming", "IL2065", Justification = "As above.")]
internal sealed class CapturePath
{
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    // The C# compiler's names for the links from a closure to the one around it and to `this`, and from a script's cell to earlier ones.
    private const string ParentClosure = "CS$<>8__locals", This = "<>4__this", EarlierSubmission = "<Submission#", Submission = "Submission#";

    private CapturePath(MemberInfo[] steps, Type type) => (Steps, Type) = (steps, type);

    /// <summary>Each is a <see cref="FieldInfo"/> or a getter. Only the first may be static.</summary>
    public MemberInfo[] Steps { get; }

    public Type Type { get; }

    public bool IsStatic => Steps is [FieldInfo { IsStatic: true } or MethodInfo { IsStatic: true }, ..];

    /// <summary>Null if the running program has no such value.</summary>
    public static CapturePath? Resolve(Capture capture, Type? target, Type[] typeArguments, PortableModule module)
    {
        var steps = new List<MemberInfo>();
        Type? type;
        if (capture.Root == CaptureRoot.Static)
        {
            type = HostTypes.ToHost(capture.StaticOwner!, capture.StaticOwnerArguments, typeArguments, module);
        }
        else
        {
            type = target is null ? null
                : capture.Root == CaptureRoot.Local ? FindClosure(target, capture.Path[0], steps)
                : FindThis(target, capture, steps);
        }

        for (int i = 0; i < capture.Path.Count && type is not null; i++)
        {
            if (capture.Path[i] == Capture.BaseStep)
            {
                type = type.BaseType;
                continue;
            }

            bool isStatic = i == 0 && capture.Root == CaptureRoot.Static;
            var local = i == 0 && capture.Root == CaptureRoot.Local ? FindLocal(type, capture.Path[0]) : null;
            if ((local ?? FindMember(type, capture.Path[i], isStatic ? BindingFlags.Static : BindingFlags.Instance)) is not { } member)
                return null;
            steps.Add(member);
            type = TypeOf(member);
        }

        return type is null ? null : new CapturePath([.. steps], type);
    }

    public static Type TypeOf(MemberInfo step) => step switch
    {
        MethodInfo { ReturnType: { IsByRef: true } reference } => reference.GetElementType()!,
        MethodInfo getter => getter.ReturnType,
        _ => ((FieldInfo)step).FieldType,
    };

    public static object? Follow(MemberInfo step, object? owner) =>
        step is FieldInfo field ? field.GetValue(owner) : ((MethodInfo)step).Invoke(owner, BindingFlags.DoNotWrapExceptions, null, null, null);

    /// <summary>The value, or an <see cref="Unusable"/> if something on the way to it is null.</summary>
    public object? Read(object? target)
    {
        object? value = target;
        for (int i = 0; i < Steps.Length; i++)
        {
            if (value is null && i > 0)
                return Unusable.Null(Leaves.SourceName(Steps[i - 1] is MethodInfo getter ? getter.Name["get_".Length..] : Steps[i - 1].Name));
            value = Follow(Steps[i], value);
        }

        return value;
    }

    // C# decorates the name of a variable that a case of a switch declares.
    private static FieldInfo? FindLocal(Type closure, string name) =>
        Array.Find(HostTypes.FieldsOf(closure), field => field.Name == name || field.Name.StartsWith($"<{name}>5__", StringComparison.Ordinal));

    // The innermost closure, from this one outwards, that has the field.
    private static Type? FindClosure(Type closure, string name, List<MemberInfo> steps)
    {
        if (FindLocal(closure, name) is not null)
            return closure;
        foreach (var field in HostTypes.FieldsOf(closure))
        {
            if (!field.Name.StartsWith(ParentClosure, StringComparison.Ordinal))
                continue;
            steps.Add(field);
            if (FindClosure(field.FieldType, name, steps) is { } outer)
                return outer;
            steps.RemoveAt(steps.Count - 1);
        }

        return null;
    }

    private static Type? FindThis(Type target, Capture capture, List<MemberInfo> steps)
    {
        if (target.Name.StartsWith("<>c", StringComparison.Ordinal))
        {
            if (FindClosure(target, This, steps) is not { } closure)
                return null;
            steps.Add(FindMember(closure, This, BindingFlags.Instance)!);
            target = TypeOf(steps[^1]);
        }

        return target.Name.StartsWith(Submission, StringComparison.Ordinal) && capture.Path.Count > 0 ? FindSubmission(target, capture, steps) : target;
    }

    // A cell links only to the earlier cells that it uses. Of those that declare the name, it is the capture's own or else the latest.
    private static Type? FindSubmission(Type cell, Capture capture, List<MemberInfo> steps)
    {
        var reached = new List<(Type Cell, MemberInfo[] Route)> { (cell, []) };
        for (int i = 0; i < reached.Count; i++)
        {
            foreach (var link in HostTypes.FieldsOf(reached[i].Cell))
            {
                if (link.Name.StartsWith(EarlierSubmission, StringComparison.Ordinal) && !reached.Exists(known => known.Cell == link.FieldType))
                    reached.Add((link.FieldType, [.. reached[i].Route, link]));
            }
        }

        reached.RemoveAll(known => FindMember(known.Cell, capture.Path[0], BindingFlags.Instance) is null);
        if (reached.Count == 0)
            return null;
        var (found, route) = reached.MaxBy(known => known.Cell.FullName == capture.StaticOwner?.FullName
            ? int.MaxValue
            : int.Parse(known.Cell.Name.AsSpan(Submission.Length), CultureInfo.InvariantCulture));
        steps.AddRange(route);
        return found;
    }

    private static MemberInfo? FindMember(Type type, string name, BindingFlags kind)
    {
        for (var owner = type; owner is not null; owner = owner.BaseType)
        {
            if ((owner.GetField(name, Declared | kind) ?? (MemberInfo?)owner.GetMethod("get_" + name, Declared | kind, [])) is { } member)
                return member;
        }

        foreach (var inherited in type.IsInterface ? type.GetInterfaces() : [])
        {
            if (inherited.GetMethod("get_" + name, Declared | kind, []) is { } getter)
                return getter;
        }

        return null;
    }
}
