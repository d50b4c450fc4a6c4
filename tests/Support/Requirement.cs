namespace KernelDsl.Tests;

/// <summary>A missing driver or tool fails the run in CI, and is a visible skip elsewhere.</summary>
internal static class Requirement
{
    public static bool InContinuousIntegration => !string.IsNullOrEmpty(Environment.GetEnvironmentVariable("CI"));

    public static void Check(bool present, string whatIsMissing)
    {
        if (InContinuousIntegration)
            Assert.True(present, whatIsMissing);
        else
            Assert.SkipUnless(present, whatIsMissing);
    }
}
