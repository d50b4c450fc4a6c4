using KernelDsl.Codegen.Ir;

namespace KernelDsl.Codegen.Passes;

/// <summary>Makes each piece of a launch that is too large for one dispatch see the whole launch's ids.</summary>
internal sealed class SplitLaunch(Int3 workgroupSize, Argument[] arguments) : LocalRewriter
{
    public static Kernel Run(Kernel kernel)
    {
        var arguments = new Argument[6];
        for (int i = 0; i < arguments.Length; i++)
            kernel = kernel.WithArgument((i < 3 ? "firstWorkgroup" : "workgroupCount") + "XYZ"[i % 3], ScalarType.Int32, out arguments[i]);
        return new SplitLaunch(kernel.WorkgroupSize, arguments).Apply(kernel) with { SplitArgumentsOffset = arguments[0].Offset };
    }

    protected override Expression Rewrite(Expression expression) => expression switch
    {
        Builtin { Kind: BuiltinKind.GlobalId } id => id + (arguments[id.Axis] * workgroupSize[id.Axis]),
        Builtin { Kind: BuiltinKind.WorkgroupId } id => id + arguments[id.Axis],
        Builtin { Kind: BuiltinKind.WorkgroupCount } count => arguments[3 + count.Axis],
        _ => base.Rewrite(expression),
    };
}
