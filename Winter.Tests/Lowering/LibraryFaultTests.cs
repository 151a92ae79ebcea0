namespace Winter.Tests.Lowering;

public sealed class LibraryFaultTests
{
    [Theory]
    [InlineData(0, 3)]
    [InlineData(1, 4)]
    public void AFaultInTheLibraryIsShownAtTheCallThatLedToIt(int n, int line)
    {
        var program = WinterProgram.Compile("""
            import "std/interpolation"
            def main(int n) :
                pingPong(5, n)
                + pingPong(5, n - 1)
            """);

        var fault = Assert.Throws<WinterRuntimeException>(() => program.GetFunction<Func<int, int>>("main")(n));
        Assert.Equal(line, fault.Location.Line);
    }
}
