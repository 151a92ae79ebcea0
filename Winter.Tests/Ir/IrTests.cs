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
        ["Neg cannot have FixedColumn"] = (builder, n) => builder.Add(Op.Neg, [n], [n.Type], FixedColumn.Mark),
        ["Check cannot have nothing"] = (builder, n) => [.. builder.Add(Op.Check, [Constant.True], []), n],
        ["New cannot go from (i32)"] = (builder, n) =>
            [builder.Load(builder.Add(Op.New, [n], [IrType.BufferOf(n.Type)], FixedColumn.Mark)[0], n, n.Type)],
        ["StoreSlot cannot"] = (builder, n) => [.. builder.Add(Op.StoreSlot, [InputWindow(builder), n, n], []), n],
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

    [Fact]
    public void ThePrinterShowsTheDetailsOfBuffersAndSlots()
    {
        string text = IrPrinter.Print(Define((builder, n) =>
        {
            builder.Add(Op.New, [Constant.Of(20)], [IrType.BufferOf(n.Type)], FixedColumn.Mark);
            return [builder.Load(InputWindow(builder), n, n.Type)];
        }));

        Assert.Contains("= new fixed 20\n", text);
        Assert.Contains("= slot 4 from port 1 unaligned\n", text);
    }

    [Fact]
    public void APassThatDropsAValueInUseFails()
    {
        var pass = new Dropping(Define((builder, n) => [builder.Unary(Op.Neg, n)]));

        Assert.Contains("Dropping reads a variable of 'f'", Assert.Throws<InvalidOperationException>(pass.Run).Message);
    }

    private static Value InputWindow(IrBuilder builder) => builder.Add(
        Op.Slot, [Constant.Of(4)], [IrType.SlotOf(IrType.I32)], new Window(1, IsOutput: false, IsAligned: false))[0];

    private static IrFunction Define(Func<IrBuilder, Value, Value[]> body)
    {
        var builder = new IrBuilder();
        var function = new IrFunction("f", default, [IrType.I32], [IrType.I32]);
        return builder.Define(function, parameters => body(builder, parameters[0]));
    }

    private sealed class Dropping(IrFunction source) : Rewriter(source, new IrBuilder())
    {
        protected override Value[] Rewrite(Instruction instruction) => [];
    }
}
