namespace Winter.Tests.Formulas;

public sealed class ObjectFormulaTests
{
    private static readonly Line Nut = new(60, new Size(2, 3));

    private static readonly Order Sample = new()
    {
        Customer = new Person("DE", Tier.Gold),
        Lines = [Nut, new Line(50, default), Nut],
    };

    private enum Tier
    {
        Plain,
        Gold,
    }

    private interface ICustomer
    {
        string Country { get; }

        Tier Tier { get; }
    }

    [Theory]
    [InlineData("customer.country == \"DE\" && sum(map(\\(l) -> l.price, lines)) > 100")]
    [InlineData("customer.tier == Tier::Gold && count == 3")]
    [InlineData("lines.any(\\(Line l) -> l.size.width * count == 6)")]
    [InlineData("lines.sortBy(\\(l) -> l.price)[0].price == 50")]
    [InlineData("itself.itself.count == it.count && number == 5")]
    [InlineData("lines[0] == lines[2] && lines[0] != lines[1] && length(distinct(lines)) == 2")]
    [InlineData("let isAbove = \\(n) -> count > n in isAbove(2) && !isAbove(3.5)")]
    [InlineData("count > 0 || broken > 0 || note == \"\"")]
    [InlineData("(access & FileAccess::Read) != 0 && $\"{customer.tier}\" == \"Gold\"")]
    [InlineData("let count = count + 1 in count == 4")]
    public void AnObjectIsReadInPlace(string text) => Assert.True(WinterFormula.Over<Order, bool>(text)(Sample));

    [Fact]
    public void ObjectsAreReadUnderLimitsAndInColumns()
    {
        const string Text = "loop s = 0 for l in o.lines : s + l.price / o.count^2";
        var formula = WinterFormula.Parse(Text, WinterOptions.Untrusted with { Strict = true });
        double[] results = new double[40];

        formula.EvaluateColumns(
            new Dictionary<string, KernelColumn> { ["o"] = Enumerable.Repeat(Sample, 40).ToArray() }, results);

        Assert.Equal(170.0 / 9, formula.ToDelegate<Func<Order, double>>(["o"])(Sample), 12);
        Assert.All(results, result => Assert.Equal(170.0 / 9, result, 12));
    }

    [Theory]
    [InlineData("1 + broken")]
    [InlineData("1 + (note == \"\" ? 1 : 2)")]
    [InlineData("1 + toInt(length(note))")]
    public void AGetterThatThrowsOrGivesNullIsALocatedFault(string text)
    {
        var run = WinterFormula.Over<Order, int>(text);

        var fault = Assert.Throws<WinterRuntimeException>(() => run(Sample));

        Assert.Equal((FaultKind.HostFunction, "<formula>"), (fault.Kind, fault.Location.File));
        Assert.True(fault.Location.Column >= 5);
        Assert.Throws<ArgumentException>(() => run(null!));
    }

    [Theory]
    [InlineData("kind.assembly")]
    [InlineData("it.getType()")]
    [InlineData("secret")]
    [InlineData("Line(kind)")]
    public void NothingElseOfAnObjectIsSeen(string text) =>
        Assert.Throws<WinterCompileException>(() => WinterFormula.Over<Order, object>(text));

    [Fact]
    public void ObjectsGoToTheHostAndBack()
    {
        var options = new WinterOptions
        {
            Host = new WinterHost().WithFunction("first", (Order order) => order.Lines[0]),
        };

        Assert.Equal(60, WinterFormula.Over<Order, double>("first(it).price", options)(Sample));
        Assert.Same(Nut, WinterFormula.Over<Order, Line>("lines.greatestBy(price)")(Sample));
        Assert.Equal([Nut, Nut], WinterFormula.Over<Order, List<Line>>("lines.filter(\\(l) -> l.price > 55)")(Sample));
        Assert.Equal(3, WinterFormula.Parse("o.count").Evaluate(new Dictionary<string, object> { ["o"] = Sample }));
    }

    [Fact]
    public void ComparingAStringCopiesNothing()
    {
        var rule = WinterFormula.Over<Order, bool>("customer.country != \"FR\" && \"DE\" == customer.country");
        Assert.True(rule(Sample));

        long before = GC.GetAllocatedBytesForCurrentThread();
        rule(Sample);

        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.True(WinterFormula.Over<Person, bool>("country == \"\\u{FFFD}\"")(new("\uD800", default)));
    }

    [Fact]
    public void AStructsFieldsAreVariables() =>
        Assert.Equal(1.5, WinterFormula.Over<Size, double>("height / width")(new(2, 3)));

    [Fact]
    public void AMemberThatCannotCrossIsNamed()
    {
        var error = FormulaTests.ErrorIn(() => WinterFormula.Over<Order, double>("2 * kind"));

        Assert.Equal(("W4060", 5), (error.Code, error.Location.Column));
    }

    [Fact]
    public void MembersAreCompleted()
    {
        Assert.Contains(
            "int count", WinterFormula.AnalyzeOver<Order>("co").CompletionsAt(2).Select(symbol => symbol.Signature));
        Assert.Contains(
            "country", WinterFormula.AnalyzeOver<Order>("customer.").CompletionsAt(9).Select(symbol => symbol.Name));
    }

    private record struct Size(int Width, int Height);

    private sealed record Person(string Country, Tier Tier) : ICustomer;

    private sealed record Line(double Price, Size Size);

    private sealed class Order
    {
        public readonly int Number = 5;

        public required ICustomer Customer { get; init; }

        public required List<Line> Lines { get; init; }

        public string? Note { get; init; }

        public FileAccess Access { get; } = FileAccess.ReadWrite;

        public int Count => Lines.Count;

        public Order Itself => this;

        public Type Kind => GetType();

        public int Broken => Lines.Count / Secret;

        public int Secret { private get; init; }
    }
}
