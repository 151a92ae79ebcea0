namespace Winter.Tests.Fuzzing.Generation;

/// <summary>Boils any value down to a scalar that depends on all of it, so that a wrong bit anywhere shows.</summary>
internal sealed class Digests(Draft draft)
{
    private readonly Dice dice = draft.Dice;

    private string Name => draft.GlobalName("digest");

    /// <summary>A <c>uint</c>.</summary>
    public Phrase Of(Phrase value) => Number.UInt.Of($"{Define(value.Shape)}({value})");

    /// <summary>A number or a bool.</summary>
    public Phrase Reduce(Phrase value, Shape scalar, Scope scope)
    {
        if (value.Shape == scalar)
        {
            return value;
        }

        if (scalar is not Number target)
        {
            return value.Shape is Number number
                ? draft.Conditions.Compare(value, dice.Literal(number))
                : Shape.Bool.Of($"({Of(value)} % 3u == 0u)");
        }

        bool isDear = value.Shape.Bulk > scope.TurnsLeft / 4;
        return value.Shape switch
        {
            Number => draft.Numbers.Convert(value, target, scope),
            Product product when isDear || dice.OneIn(3) =>
                Reduce(product.Member(value, dice.Below(product.Members.Count)), target, scope),
            Sequence when isDear || dice.OneIn(3) =>
                Reduce(draft.Indexing.Element(value, scope.ForLeafOfNumbers()), target, scope),
            _ when value.Shape == Shape.Bool =>
                target.Of($"({value} ? {target.Literal(1)} : {target.Literal(dice.Pick(0, 0, -1, 2))})"),
            _ => draft.Numbers.Convert(
                target.IsFloat ? Number.UInt.Of($"({Of(value)} % 61u)") : Of(value), target, scope),
        };
    }

    private static string Mix(IEnumerable<string> digests, int start = 1) =>
        digests.Aggregate($"{start}u", (mixed, digest) => $"({mixed} * 31u + {digest})");

    private string Define(Shape shape)
    {
        if (draft.Lacks($"{Name}({shape})"))
        {
            draft.Define($"def {Name}({shape} x) uint : {Body(shape)}");
        }

        return Name;
    }

    private string Call(Shape shape, object argument) => $"{Define(shape)}({argument})";

    private string Body(Shape shape) => shape switch
    {
        Number { IsFloat: true } => Call(shape == Number.Float ? Number.UInt : Number.UInt64, "toBits(x)"),
        Number { Type.ElementBits: 64 } => "toUInt32(x) + 7u * toUInt32(x >> 32)",
        Number => "toUInt32(x)",
        Product product => Mix(product.Members.Select((member, i) => Call(member, product.Member(shape.Of($"x"), i)))),
        Sum sum =>
            $"match x {{ {string.Join(", ", Enumerable.Range(0, sum.CaseCount).Select(index => Arm(sum, index)))} }}",
        Function function =>
            Call(function.Result, $"x({string.Join(", ", function.Parameters.Select(p => p.Plainest))})"),
        Sequence { IsVector: true, Length: <= 17 } vector =>
            Mix(Enumerable.Range(0, vector.Length).Select(i => Call(vector.Element, $"x[{i}]"))),
        Sequence sequence when sequence.IsVector || sequence == Shape.String =>
            "iterate(\\(uint h, int i) -> toInt64(i) >= length(x) ? (h, false) : "
            + $"(h * 31u + {Call(sequence.Element, "x[i]")}, true), 1u)",
        Sequence { Element: var element } => $"fold(\\(uint h, {element} e) -> h * 31u + {Call(element, "e")}, x, 1u)",
        _ => shape == Shape.Bool ? "x ? 3u : 4u" : "toUInt32(codePoint(x))",
    };

    private string Arm(Sum sum, int index)
    {
        Phrase[] fields = [.. sum.Fields(index).Select((field, i) => field.Of($"x{i}"))];
        return $"{sum.Build(index, fields)} => {Mix(fields.Select(field => Call(field.Shape, field)), index)}";
    }
}
