using Winter.Il;
using Winter.Ir;
using Winter.Passes;
using Winter.Runtime;
using Winter.Simd;
using Winter.Tests.Fuzzing;
using Winter.Tests.Fuzzing.Generation;
using Column = Winter.Runtime.Column;

namespace Winter.Tests.Simd;

/// <summary>Elements of any size and mix of fields are shuffled into lanes and out again.</summary>
public sealed class TranspositionTests
{
    private const int Length = 131;

    private static readonly Kind[] Kinds = [Kind.U8, Kind.I8, Kind.U16, Kind.I16, Kind.I32, Kind.F32, Kind.I64];

    [Theory]
    [InlineData(16)]
    [InlineData(32)]
    [InlineData(64)]
    public void EachFieldArrivesWhole(int vectorBytes)
    {
        VectorType[] all = [VectorType.Bits128, VectorType.Bits256, VectorType.Bits512];
        var vectors = all.Single(each => each.Bytes == vectorBytes);
        var dice = new Dice(Dice.StreamOf(vectorBytes));
        int[] counts = [1, 2, 3, 4, 7];
        Kind[] alike = [Kind.U8, Kind.I16, Kind.F32, Kind.I64];
        var plain = alike.SelectMany(kind => counts.Select(count => Enumerable.Repeat(kind, count).ToArray()));
        int[] mixedCounts = [2, 2, 2, 3, 3, 4, 5, 6, 11, 32];
        var mixed = mixedCounts.Select(count => dice.Several(count, count, () => dice.Pick(Kinds)));

        Assert.All(plain.Concat(mixed), kinds =>
            AssertCopies(Array.ConvertAll(kinds, kind => new IrType(kind)), vectors, dice));
    }

    /// <summary>The second output is each field as 64 bits, which shows how a narrow one was extended.</summary>
    private static void AssertCopies(IrType[] fields, VectorType vectors, Dice dice)
    {
        var (from, to) = (Arrange(0, fields, dice), Arrange(1, fields, dice));
        Column[] wide = [.. fields.Select((_, i) => new Column(2, i * sizeof(long), IrType.I64))];
        var builder = new IrBuilder();
        IrType[] results = [.. fields, .. wide.Select(column => column.Type)];
        var function = builder.Define(
            new IrFunction("copy", default, [IrType.I32, IrType.I32, .. fields], results),
            all => [.. all[2..], .. all[2..].Select(Widen)]);
        var plan = new KernelPlan(
            function, false, [from.Size, to.Size, wide.Length * sizeof(long)], from.Columns, [.. to.Columns, .. wide]);
        var ports = Array.ConvertAll(plan.Strides, stride => new Elements(stride, Length));
        var places = Enumerable.Range(0, Length).SelectMany(index => fields.Select((_, field) => (index, field)))
            .ToList();
        var random = new Random(1);
        places.ForEach(at => ports[0].Put(
            at.index, from.Columns[at.field].Offset, fields[at.field], new((ulong)random.NextInt64() * 3)));

        RunState.Start(out var state, Budgets.Unlimited.Limits);
        SimdKernel.Compile(plan, Metering.None, vectors)
            .Run(Array.ConvertAll(ports, port => port.Address), KernelRange.Linear(0, Length), [], ref state);

        Assert.Equal(Read(from.Columns), Read(to.Columns));
        Assert.Equal(Read([.. from.Columns.Select(AsInteger)]), Read(wide));
        Assert.All(Enumerable.Range(0, Length), ports[1].Discard);
        Assert.True(ports[1].IsBlank);

        Value Widen(Value field) =>
            builder.Convert(field.Type.IsFloat ? builder.BitCast(field, IrType.I32) : field, IrType.I64);

        static Column AsInteger(Column column) => column.Type.IsFloat ? column with { Type = IrType.I32 } : column;

        ulong[] Read(Column[] columns) =>
            [.. places.Select(at =>
                ports[columns[at.field].Port].Get(at.index, columns[at.field].Offset, columns[at.field].Type).Bits)];
    }

    /// <summary>Lays fields out as C does, or packed, or with room for others between the elements.</summary>
    private static (Column[] Columns, int Size) Arrange(int port, IrType[] fields, Dice dice)
    {
        var (offsets, size) = Elements.Arrange(fields);
        if (dice.OneIn(3))
        {
            offsets = [.. fields.Select((_, i) => fields[..i].Sum(field => field.ElementBytes))];
            size = fields.Sum(field => field.ElementBytes);
        }

        size += dice.OneIn(8) ? 8 : 0;
        return ([.. offsets.Zip(fields, (offset, type) => new Column(port, offset, type))], size);
    }
}
