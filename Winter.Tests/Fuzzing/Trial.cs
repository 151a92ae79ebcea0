using Winter.Il;
using Winter.Ir;
using Winter.Passes;
using Winter.Tests.Fuzzing.Generation;

namespace Winter.Tests.Fuzzing;

/// <summary>The arguments that a function is run on, the kernel that is made of it, and the limits on both.</summary>
internal sealed record Trial
{
    public Trial(IrType[] parameters, Dice dice)
    {
        IsGrid = parameters is [{ Kind: Kind.I32 }, { Kind: Kind.I32 }, ..];
        int count = parameters.Length;
        FirstUniform = count == 0 || dice.OneIn(2) ? count : dice.Between(IsGrid ? 2 : 1, count);
        (Width, Height) = IsGrid
            ? (dice.Between(1, 21), dice.Between(1, 6))
            : (dice.Between(1, dice.Pick(40, 80, 140)), 1);
        (Left, Top) = dice.OneIn(2) ? (0, 0) : (dice.Below(100), IsGrid ? dice.Below(100) : 0);
        PacksInputs = dice.OneIn(2);
        Vectors = dice.Pick(VectorType.Widest, VectorType.Widest, VectorType.Bits256, VectorType.Bits128);
        Vectors = Vectors.Bytes <= VectorType.Widest.Bytes ? Vectors : VectorType.Widest;
        Metering = dice.OneIn(4) ? (Metering)dice.Between(1, 7) : Metering.None;
        Percentile = dice.Pick(100, 100, 90, 50);

        var uniforms = dice.Arguments(parameters)[FirstUniform..];
        Calls = [.. Enumerable.Range(0, Width * Height).Select(index =>
        {
            Datum[] arguments = [.. dice.Arguments(parameters)[..FirstUniform], .. uniforms];
            if (IsGrid)
            {
                (arguments[0], arguments[1]) =
                    (new((ulong)(Left + (index % Width))), new((ulong)(Top + (index / Width))));
            }

            return arguments;
        })];
    }

    /// <summary>Whether the first two arguments are the coordinates of a grid.</summary>
    public bool IsGrid { get; init; }

    public int FirstUniform { get; init; }

    public int Left { get; init; }

    public int Top { get; init; }

    public int Width { get; init; }

    public int Height { get; init; }

    /// <summary>Whether the inputs are the fields of one struct, rather than a span each.</summary>
    public bool PacksInputs { get; }

    public VectorType Vectors { get; init; }

    public Metering Metering { get; init; }

    /// <summary>How many in a hundred of the calls the budgets are just enough for.</summary>
    public int Percentile { get; }

    /// <summary>The arguments of each element, row by row.</summary>
    public Datum[][] Calls { get; init; }

    public Budgets BudgetsFor(Expectation[] calls) => new(
        Metering.HasFlag(Metering.Steps) ? Enough(calls.Select(call => call.Spent.Steps)) : long.MaxValue,
        Metering.HasFlag(Metering.Allocation) ? Enough(calls.Select(call => call.Spent.Bytes)) : long.MaxValue);

    public override string ToString() =>
        $"{(IsGrid ? "grid" : "map")} of {Width} x {Height} from ({Left}, {Top}), "
        + $"uniform from parameter {FirstUniform}, {Vectors.Bytes * 8}-bit vectors, metering: {Metering}";

    private long Enough(IEnumerable<long> needs) => needs.Order().ElementAt((Calls.Length - 1) * Percentile / 100);
}
