using System.Text.RegularExpressions;

namespace Winter.Tests.Gpu;

/// <summary>What can be said of PTX without a GPU to run it.</summary>
internal static partial class Ptx
{
    /// <summary>
    /// It is a whole kernel, calls nothing outside itself, and has no instruction that approximates, flushes to zero
    /// or may be fused.
    /// </summary>
    public static void AssertSound(string ptx)
    {
        Assert.Contains(".visible .entry", ptx, StringComparison.Ordinal);
        Assert.DoesNotMatch(Inexact(), ptx);
        Assert.DoesNotContain("fma.", FmaFunction().Replace(ptx, ""), StringComparison.Ordinal);
    }

    public static void AssertSoundIfEligible(Func<string> generate)
    {
        try
        {
            AssertSound(generate());
        }
        catch (WinterCompileException refusal)
        {
            Assert.All(
                refusal.Diagnostics, diagnostic => Assert.StartsWith("W5", diagnostic.Code, StringComparison.Ordinal));
        }
    }

    [GeneratedRegex(@"Fma_\d+\([^)]*\)\s*\{[^}]*\}")]
    private static partial Regex FmaFunction();

    [GeneratedRegex(@"\.(extern|approx|ftz|full)\b|\brcp\.|\bfma\.(?!rn\.)|\b(add|sub|mul|mad)\.f\d")]
    private static partial Regex Inexact();
}
