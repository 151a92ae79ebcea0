using Winter.Ir;

namespace Winter.Tests.Ir;

public sealed class IrTests
{
    private static readonly Dictionary<string, Func<IrBuilder, Value, Value[]>> Broken = new()
    {
        ["out of its scope"] = (builder, n) =>
        {
            Value inner = n;
            builder.If(builder.Binary(Op.Lt, n, n), () => [inner = builder.Unary(Op.Neg, n)], () => [n]);
            return [inner];
        },
        ["Add cannot go from (i32, f32)"] = (builder, n) => [builder.Binary(Op.Add, n, Constant.Of(1f))],
        ["Sqrt cannot go from (i32)"] = (builder, n) => [builder.Unary(Op.Sqrt, n)],
        ["yields the wrong types"] = (builder, n) => builder.If(Constant.True, () => [n], () => [Constant.Of(1L)]),
        ["ExitUnless cannot"] = (builder, n) => builder.Loop([n], [IrType.I32], state =>
            builder.If(Constant.True, () => state, () =>
            {
                builder.ExitUnless(Constant.False, state);
                return state;
            })),
    };

    public static TheoryData<string> Complaints => [.. Broken.Keys];

    [Theory]
    [MemberData(nameof(Complaints))]
    public void TheVerifierNamesTheStageAndWhatIsBroken(string complaint)
    {
        var function = Define(Broken[complaint]);

        var failure = Assert.Throws<InvalidOperationException>(() => IrVerifier.Verify(function, "some pass"));

        Assert.Contains("'f' after some pass", failure.Message);
        Assert.Contains(complaint, failure.Message);
    }

    [Fact]
    public void ThePrinterShowsRegionsByIndenting()
    {
        var function = Define((builder, n) => builder.For(n, [Constant.Of(0)], (i, sum) =>
        {
            var isSkipped = builder.Binary(Op.Eq, i, Constant.Of(3));
            return builder.If(isSkipped, () => sum, () => [builder.Binary(Op.Add, sum[0], i)]);
        }));

        Assert.Equal(
            """
            function f(%0: i32) -> (i32)
              %1: i32 = loop (%2: i32, %3: i32) from (0, 0)
                %4: bool = lt %2, %0
                exitunless %4, %3
                %5: bool = eq %2, 3
                %6: i32 = if %5
                  yield %3
                else
                  %7: i32 = add %3, %2
                  yield %7
                %8: i32 = add %2, 1
                next %8, %6
              return %1

            """,
            IrPrinter.Print(function));
    }

    private static IrFunction Define(Func<IrBuilder, Value, Value[]> body)
    {
        var builder = new IrBuilder();
        var function = new IrFunction("f", default, [IrType.I32], [IrType.I32]);
        return builder.Define(function, parameters => body(builder, parameters[0]));
    }
}
