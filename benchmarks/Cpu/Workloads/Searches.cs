namespace KernelDsl.Benchmarks.Cpu;

/// <summary>Binary searches in a sorted table: every invocation reads from a different place.</summary>
internal sealed class Searches : Workload
{
    private readonly float[] hostTable, hostKeys;
    private readonly int[] hostPlaces;
    private readonly Buffer<float> table, keys;
    private readonly Buffer<int> places;

    public Searches(int count, int tableLength)
    {
        (hostTable, hostKeys, hostPlaces) = ([.. Inputs.Floats(tableLength).Order()], Inputs.Floats(count, seed: 2), new int[count]);
        (table, keys, places) = (Device.Upload(hostTable), Device.Upload(hostKeys), Device.Allocate<int>(count));
    }

    public override void RunKernel() => Device.For(keys.Length, i =>
    {
        float key = keys[i];
        int low = 0, high = table.Length;
        while (low < high)
        {
            int middle = (low + high) / 2;
            if (table[middle] < key)
                low = middle + 1;
            else
                high = middle;
        }

        places[i] = low;
    });

    public override void RunPlain() => AllCores.Split(hostKeys.Length, (start, length) =>
    {
        for (int i = start; i < start + length; i++)
        {
            float key = hostKeys[i];
            int low = 0, high = hostTable.Length;
            while (low < high)
            {
                int middle = (low + high) / 2;
                if (hostTable[middle] < key)
                    low = middle + 1;
                else
                    high = middle;
            }

            hostPlaces[i] = low;
        }
    });

    public override void CheckAgainstPlain() => Check.Equal<int>(hostPlaces, places.ToArray());
}
