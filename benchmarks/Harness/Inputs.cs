namespace KernelDsl.Benchmarks;

internal static class Inputs
{
    /// <summary>Evenly spread random values, the same in every run.</summary>
    public static float[] Floats(int count, float least = -1, float most = 1, int seed = 1)
    {
        // The seeded System.Random takes longer than most of the rows.
        ulong state = (ulong)seed * 0x9E3779B97F4A7C15;
        float[] values = new float[count];
        for (int i = 0; i < count; i++)
        {
            state = state * 6364136223846793005 + 1442695040888963407;
            values[i] = least + (most - least) * ((int)(state >> 40) * (1f / (1 << 24)));
        }

        return values;
    }
}
