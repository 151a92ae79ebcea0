using Winter.Tests.Testing;

namespace Winter.Tests.Binding;

public sealed class OptionTests
{
    [Theory]
    [InlineData(false, false)]
    [InlineData(false, true)]
    [InlineData(true, false)]
    [InlineData(true, true)]
    public void AShaderLibraryWorksInStrictModeWithAnyKindOfFloat(bool realIsDouble, bool literalsAreDouble)
    {
        var options = new WinterOptions { RealIsDouble = realIsDouble, FloatLiteralsAreDouble = literalsAreDouble };
        var tests = WinterTest.FindAll(TestPrograms.Sources["Classic/any-options.win"], options with { Strict = true });

        Assert.NotEmpty(tests);
        Assert.Empty(tests.SelectMany(test => test.Run().Failures));
    }
}
