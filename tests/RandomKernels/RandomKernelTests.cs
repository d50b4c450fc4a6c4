namespace KernelDsl.Tests.RandomKernels;

/// <summary>KERNELDSL_TEST_SEEDS=first,count picks other programs than the usual ones.</summary>
public sealed class RandomKernelTests
{
    public static TheoryData<int> FirstSeeds
    {
        get
        {
            int[] range = [.. (Environment.GetEnvironmentVariable("KERNELDSL_TEST_SEEDS") ?? "0,200").Split(',').Select(int.Parse)];
            return [.. Enumerable.Range(0, range[1] / ProgramBatch.Size).Select(batch => range[0] + (batch * ProgramBatch.Size))];
        }
    }

    [Theory]
    [MemberData(nameof(FirstSeeds))]
    public void Random_programs_give_the_bits_that_dotnet_gives(int firstSeed)
    {
        var batch = new ProgramBatch(firstSeed);
        long[] expected = batch.Run(TestDevices.Get(Backend.Debug));
        Assert.Contains(expected, result => result != 0);

        var differences = new List<string>();
        foreach (var backend in TestDevices.All.Select(row => row.Data).Where(backend => backend != Backend.Debug && !SitsOut(backend, firstSeed)))
        {
            long[] actual = batch.Run(TestDevices.Get(backend));
            int first = expected.AsSpan().CommonPrefixLength(actual);
            if (first < expected.Length)
                differences.Add($"{backend} gave {actual[first]:X} where .NET gave {expected[first]:X}. {batch.Describe(first)}");
        }

        Assert.True(differences.Count == 0, string.Join('\n', differences));
    }

    // PoCL and ILGPU take a second for each program, so a usual run gives them one batch in seven.
    private static bool SitsOut(Backend backend, int firstSeed) =>
        backend is Backend.OpenCL or Backend.Cuda && !TestDevices.IsFullRun && firstSeed / ProgramBatch.Size % 7 != 0;
}
