using System.Drawing;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Winter.Gpu.Drivers;
using Winter.Gpu.Running;
using static Winter.Tests.Gpu.TestDevices;

namespace Winter.Tests.Gpu;

/// <summary>Every type of fixed size can be a kernel's element, on every device.</summary>
public sealed class ElementTypeTests
{
    private const int N = 40;

    private static readonly WinterProgram Program = WinterProgram.Compile("""
        enum Suit { Clubs = 1, Hearts = 200 }
        struct Card { Suit suit, double worth }
        struct Table { uint8 seat, array<array<Card, 17>, 2> hands }
        struct Packet { array<int16, 20> words, bool isLast }
        data Maybe = Some(float value) | None
        data Shape = Blank | Outline(array<int, 20> xs)

        def sums(array<float, 40> a) : loop s = a for i in 1..40 : update(s, i, s[i - 1] + s[i])
        def pick(array<float, 40> a, int i) float : a[i]
        def same(a) : a
        def keep(array<float, 40> a) : a
        def blend(array<float, 40> a, array<float, 40> b) : a * 0.5f + b
        def bin(array<float, 40> a) : (toInt32(a[39]) % 3, a[1])
        def deal(Table t) Table :
            Table(t.seat + toUInt8(1), [t.hands[1], map(\(Card c) -> Card(c.suit, -c.worth), t.hands[0])]a)
        def negate(Packet p) Packet : Packet(map(\(int16 w) -> -w, p.words), !p.isLast)
        def other(Suit s) Suit : match s { Clubs => Suit::Hearts, Hearts => Suit::Clubs }
        def root(Maybe m) Maybe : match m { Some(x) => if x < 0.0f then None else Some(sqrt(x)), None => None }
        def grow(Shape s) Shape :
            match s { Blank => Outline([7]a20), Outline(xs) => xs[0] == 0 ? Blank : Outline(xs + 1) }
        def twice(Card c) : c with { worth = 2 * c.worth }
        def spread(int x, int y) : update([x]a30000, 29999, y)
        """);

    private enum Suit : byte
    {
        Clubs = 1,
        Hearts = 200,
    }

    public static TheoryData<string> Devices => ["cpu", "real", "ptx", "simulator"];

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void InlineArraysAreInputsAndOutputs(string name)
    {
        var options = On(Named(name));
        var (input, output) = (Rows(5), new Row[5]);

        Program.GetMapKernel<Row, Row>("sums", options).Run(input, output);
        Assert.Equal(input.Select(RunningSums), output.Select(Open));

        var fault = Assert.Throws<WinterRuntimeException>(
            () => Program.GetMapKernel<Row, int, float>("pick", options).Run(input, [0, 39, 40, 1, -1], new float[5]));
        Assert.Equal("index 40 is out of range: the length is 40 (at element 2)", fault.Diagnostic.Message);

        long[] bins = new long[3];
        Program.GetHistogramKernel<Row>("bin", options).Run(input, bins);
        Assert.Equal([1 + 4, 2 + 5, 3], bins.Select(bin => bin / HistogramKernel.FloatUnit));
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void ANaNInAnArrayIsDotNetsOwn(string name)
    {
        var output = new Row[1];

        Program.GetMapKernel<Row, Row>("same", On(Named(name))).Run([Close(_ => -float.NaN)], output);

        Assert.All(Open(output[0]), x => Assert.Equal(Bits(float.NaN), Bits(x)));

        static int Bits(float x) => BitConverter.SingleToInt32Bits(x);
    }

    /// <summary>With each allowance of fuel in turn, some elements must stop halfway through their outputs.</summary>
    [SkippableTheory]
    [InlineData("real")]
    [InlineData("simulator")]
    public void ABufferOfArraysIsUpdatedInPlaceEvenIfAnElementStartsAgain(string name)
    {
        var driver = new WatchedDriver(name == "real" ? OpenLauncher() : AcceleratorDriver.OpenSimulator());
        using var device = Over(driver, new Pace(PerLaunch: 1 << 18, PerElement: 1 << 20));
        var kernel = WinterProgram.Compile("""
            def f(array<float, 40> a) :
                let turns = loop n = 0.0f while n < a[0] * 4.0f : n + 1.0f in a + turns
            """).GetMapKernel<Row, Row>("f", On(device));
        var (input, output) = (Rows(256), new Row[256]);
        using var buffer = device.CreateBuffer<Row>(input.Length);

        buffer.CopyFrom(input);
        kernel.Run(buffer, buffer);
        buffer.CopyTo(output);

        Assert.Equal(input.Select(row => Open(row).Select(x => x + (4 * row[0])).ToArray()), output.Select(Open));
        Assert.True(driver.Launches.Sum() > input.Length);
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void ArraysAreReducedInTheFixedTree(string name)
    {
        var (input, options) = (Rows(5), On(Named(name)));
        float[] expected = [.. Enumerable.Range(0, N).Select(i => Tree([.. input.Select(row => row[i])]))];

        Assert.Equal(expected, Open(Program.GetReduceKernel<Row, Row>("same", "blend", options).Run(input, default)));
        Assert.Equal(
            expected,
            Program.GetReduceKernel<float[], float[]>("keep", "blend", options).Run([.. input.Select(Open)], []));

        static float Tree(float[] x) => (((((x[0] / 2) + x[1]) / 2) + (x[2] / 2) + x[3]) / 2) + x[4];
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void ArraysNestInPackedStructsAndHoldNarrowEnums(string name)
    {
        var kernel = Program.GetMapKernel<Table, Table>("deal", On(Named(name)));
        var tables = new Table[2];
        for (int i = 0; i < 2 * 2 * 17; i++)
        {
            tables[i / 34].Hands[i / 17 % 2][i % 17] = new Card(i % 3 == 0 ? Suit.Hearts : Suit.Clubs, i);
        }

        kernel.Run(tables, tables);

        Assert.Equal(1, tables[1].Seat);
        Assert.Equal(new Card(Suit.Clubs, 67), tables[1].Hands[0][16]);
        Assert.Equal(new Card(Suit.Hearts, -36), tables[1].Hands[1][2]);
        tables[1].Hands[1][16] = default;
        Assert.Throws<ArgumentException>(() => kernel.Run(tables, tables));
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public unsafe void AFixedBufferIsAnArrayAndAByteIsAnEnum(string name)
    {
        var device = Named(name);
        var packet = default(Packet);
        packet.Words[19] = 300;
        using var suits = device.CreateBuffer<Suit>(2);
        suits.CopyFrom([Suit.Clubs, Suit.Hearts]);
        var (packets, turned) = (new Packet[1], new Suit[2]);

        Program.GetMapKernel<Packet, Packet>("negate", On(device)).Run([packet], packets);
        Program.GetMapKernel<Suit, Suit>("other", On(device)).Run(suits, suits);
        suits.CopyTo(turned);

        Assert.Equal((-300, true), (packets[0].Words[19], packets[0].IsLast));
        Assert.Equal([Suit.Hearts, Suit.Clubs], turned);
    }

    [SkippableTheory]
    [MemberData(nameof(Devices))]
    public void DataCrossesAsANullableOrAsClasses(string name)
    {
        var (roots, shapes) = (new float?[3], new Shape[3]);

        Program.GetMapKernel<float?, float?>("root", On(Named(name))).Run([9, null, -1], roots);
        Program.GetMapKernel<Shape, Shape>("grow", On(Named(name)))
            .Run([new Blank(), new Outline(new int[20]), new Outline([.. Enumerable.Range(1, 20)])], shapes);

        Assert.Equal([3, null, null], roots);
        Assert.Equal(Enumerable.Repeat(7, 20), Assert.IsType<Outline>(shapes[0]).Xs);
        Assert.IsType<Blank>(shapes[1]);
        Assert.Equal(Enumerable.Range(2, 20), Assert.IsType<Outline>(shapes[2]).Xs);
    }

    [SkippableFact]
    public void ATileOfArraysIsUnpackedChunkByChunk()
    {
        var (output, tile) = (new int[20 * 12][], new Rectangle(2, 1, 17, 10));

        Program.GetGridKernel<int[]>("spread", On(Real)).Run(20, 12, tile, output);

        Assert.All(output.Index(), cell => Assert.Equal(
            tile.Contains(cell.Index % 20, cell.Index / 20) ? (cell.Index % 20, cell.Index / 20) : null,
            cell.Item is [var x, .., var y] ? (x, y) : default((int, int)?)));
    }

    [Fact]
    public void WhatMustBeConvertedIsCheckedAndGoesByWayOfTheHost()
    {
        var kernel = Program.GetMapKernel<float[], float[]>("sums", On(Simulator));
        using var letters = Simulator.CreateBuffer<char>(2);
        using var copies = Simulator.CreateBuffer<char>(2);
        char[] copied = new char[2];

        letters.CopyFrom("aé");
        Program.GetMapKernel<char, char>("same", On(Simulator)).Run(letters, copies);
        copies.CopyTo(copied);

        Assert.Equal("aé", new string(copied));
        Assert.Throws<ArgumentException>(() => kernel.Run([new float[N - 1]], new float[1][]));
        Assert.Throws<ArgumentException>(() => kernel.Run([null!], new float[1][]));
    }

    [Fact]
    public void ACallTakesAnInlineArrayOfTheRightLengthOnly()
    {
        Assert.Equal(RunningSums(Rows(2)[1]), Open(Program.GetFunction<Func<Row, Row>>("sums")(Rows(2)[1])));
        Assert.Throws<WinterCompileException>(
            () => WinterProgram.Compile("def f(array<float, 41> a) : a[0]").GetFunction<Func<Row, float>>("f"));
    }

    [Fact]
    public void PtxIsGeneratedForArraysInAndOut()
    {
        Ptx.AssertSound(GpuCode.Generate(Program.GetMapKernel<Table, Table>("deal"), GpuKind.Cuda));
        Ptx.AssertSound(GpuCode.Generate(Program.Functions.Single(function => function.Name == "sums"), GpuKind.Cuda));
    }

    private static KernelDevice Named(string name) => name == "cpu" ? KernelDevice.Cpu : TestDevices.Named(name);

    private static Row[] Rows(int count) => [.. Enumerable.Range(0, count).Select(row => Close(i => row + i))];

    [SkippableTheory]
    [MemberData(nameof(Generated), MemberType = typeof(TestDevices))]
    public void AStructWithAGetterIsReadByTheHost(string name)
    {
        var kernel = Program.GetMapKernel<CardInCents, Card>("twice", On(Named(name)));
        using var cents = kernel.Device.CreateBuffer<CardInCents>(1);
        using var cards = kernel.Device.CreateBuffer<Card>(1);
        var output = new Card[1];

        kernel.Run([new CardInCents { Suit = Suit.Hearts, Worth = 25 }], output);

        Assert.Equal(new Card(Suit.Hearts, 0.5), output[0]);
        cents.CopyFrom([new CardInCents { Suit = Suit.Clubs, Worth = 50 }]);
        kernel.Run(cents, cards);
        cards.CopyTo(output);
        Assert.Equal(new Card(Suit.Clubs, 1), output[0]);
    }

    [SkippableTheory]
    [MemberData(nameof(Generated), MemberType = typeof(TestDevices))]
    public void ABufferOfStructsThatValidateIsFilledByTheHost(string name)
    {
        var kernel = Program.GetMapKernel<CheckedCard, CheckedCard>("twice", On(Named(name)));
        CheckedCard[] cards = [new(Suit.Hearts, 1), new(Suit.Clubs, 2), new(Suit.Hearts, 30)];
        using var buffer = kernel.Device.CreateBuffer<CheckedCard>(cards.Length);
        buffer.CopyFrom(cards);

        kernel.Run(buffer, buffer);
        buffer.CopyTo(cards);

        Assert.Equal([new(Suit.Hearts, 2), new(Suit.Clubs, 4), new(Suit.Hearts, 60)], cards);
        Assert.Throws<ArgumentException>(() => kernel.Run(buffer, buffer));
    }

    private static float[] RunningSums(Row row) => [.. Enumerable.Range(1, N).Select(end => Open(row)[..end].Sum())];

    private static float[] Open(Row row) => [.. row];

    private static Row Close(Func<int, float> element)
    {
        var row = default(Row);
        for (int i = 0; i < N; i++)
        {
            row[i] = element(i);
        }

        return row;
    }

    [InlineArray(N)]
    private struct Row
    {
        private float first;
    }

    private readonly record struct CheckedCard(Suit Suit, double Worth)
    {
        public double Worth { get; } = Worth < 100 ? Worth : throw new ArgumentException("Too dear.");
    }

    private struct CardInCents
    {
        public Suit Suit { get; set; }

        public double Worth { readonly get => field / 100; set; }
    }

    [InlineArray(17)]
    private struct Hand
    {
        private Card first;
    }

    [StructLayout(LayoutKind.Sequential, Pack = 1)]
    private record struct Card(Suit Suit, double Worth);

    [StructLayout(LayoutKind.Sequential)]
    private struct Table
    {
        public byte Seat;
        public InlineArray2<Hand> Hands;
    }

    [StructLayout(LayoutKind.Sequential)]
    private unsafe struct Packet
    {
        public fixed short Words[20];
        public bool IsLast;
    }

    private abstract record Shape;

    private sealed record Blank : Shape;

    private sealed record Outline(int[] Xs) : Shape;
}
