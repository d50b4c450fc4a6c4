namespace KernelDsl.Reductions;

/// <summary>Where a kernel's input comes from.</summary>
internal enum Input { Elements, Map, Partials }

/// <summary>What a kernel does with it.</summary>
internal enum Product { Partials, Results, InclusiveScan, ExclusiveScan }

/// <summary>All that a kernel's code depends on, beside its device and its hooks.</summary>
internal readonly record struct KernelKey(
    Reducer Reducer, Input Input, Product Product, Sharing Sharing, int Workgroup, int FixedLength, int Strands, bool Weaves)
{
    public KernelKey(Reducer reducer, Input input, Product product, in Pass pass)
        : this(reducer, input, product, pass.Sharing, pass.Workgroup, pass.FixedLength, pass.Strands, pass.Weaves)
    {
    }

    public bool IsScan => Product is Product.InclusiveScan or Product.ExclusiveScan;

    public bool HasTeams => Sharing is Sharing.Teams or Sharing.Workgroups;

    public string Name => (IsScan ? Product.ToString() : Reducer.Name) + (Input == Input.Partials ? "Partials" : "");
}
