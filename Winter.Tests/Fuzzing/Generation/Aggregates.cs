namespace Winter.Tests.Fuzzing.Generation;

/// <summary>Writes what makes values, changes them and takes them apart.</summary>
internal sealed class Aggregates(Draft draft)
{
    /// <summary>A longer literal has only constants in it, or repeats one value.</summary>
    private const int MaxComputedElements = 17;

    /// <summary>Strings that are joined in a loop would otherwise double at each turn.</summary>
    private const int MaxJoinedLength = 24;

    private static readonly string[] Characters =
        ["a", "Z", "0", " ", "\\n", "\\\\", "é", "Ω", "\\u{1F600}", "\\u{0}"];

    private readonly Dice dice = draft.Dice;

    public Phrase Any(Shape shape, Scope scope) => shape switch
    {
        _ when shape == Shape.String => Text(scope),
        Sequence sequence => AnySequence(sequence, scope),
        Product { IsStruct: true } product when draft.Has(Features.Extensions) && dice.OneIn(3) => With(product, scope),
        _ => Construct(shape, scope),
    };

    /// <summary>A literal or a constructor, of any shape.</summary>
    public Phrase Construct(Shape shape, Scope scope) => shape switch
    {
        Number number => dice.Literal(number),
        Function function => draft.Functions.Value(function, scope),
        Product product => product.Build(draft.Each(product.Members, scope)),
        Sum sum => Case(sum, dice.Below(sum.CaseCount), scope),
        _ when shape == Shape.Bool => shape.Of($"{dice.Pick("true", "false")}"),
        _ when shape == Shape.Char => shape.Of($"'{dice.Pick(Characters)}'"),
        _ when shape == Shape.String =>
            shape.Of($"\"{string.Concat(dice.Several(0, 6, () => dice.Pick(Characters)))}\""),
        _ => Literal((Sequence)shape, scope),
    };

    /// <summary>A member or an element of something, which is in scope if anything suitable is.</summary>
    public Phrase PartOfSomething(Shape part, Scope scope)
    {
        var holders =
            scope.Locals.FindAll(local => local.Shape is Product or Sequence && local.Shape.Members.Contains(part));
        var whole = dice.Choose(
            (holders.Count > 0 ? 16 : 0, () => dice.Pick(holders).Peek()),
            (1, () => draft.Any(draft.Shapes.ProductWith(part), scope.Share(2))),
            (3, () => draft.Any(draft.Shapes.SequenceOf(part), scope.Share(2))),
            (part is Number ? 2 : 0, () => draft.Any(draft.Shapes.VectorOf((Number)part), scope.Share(2))),
            (part is Number || part == Shape.Bool ? 2 : 0, () => Table(draft.Shapes.TableOf(part))),
            (part == Shape.Char ? 8 : 0, () => draft.Any(Shape.String, scope.Share(2))));
        return whole.Shape switch
        {
            Product product =>
                product.Member(whole, dice.Pick([.. product.Members.Index().Where(m => m.Item == part)]).Index),
            Sequence { IsVector: true } vector when dice.OneIn(3) => part.Of($"e{dice.Below(vector.Length)}({whole})"),
            _ => draft.Indexing.Element(whole, scope.Share(2)),
        };
    }

    private Phrase AnySequence(Sequence sequence, Scope scope)
    {
        bool hasArithmetic =
            sequence.Element is Number && (sequence.IsVector || (sequence.IsArray && draft.Has(Features.Extensions)));
        bool canMap = !sequence.IsVector && sequence.LikelyLength <= scope.TurnsLeft;
        return dice.Choose(
            (3, () => Literal(sequence, scope)),
            (sequence.IsVector ? 1 : 6, () =>
                draft.Indexing.Update(draft.Any(sequence, scope.Share(2)), scope.Share(2))),
            (hasArithmetic ? sequence.IsVector ? 12 : 2 : 0, () =>
                draft.Numbers.Elementwise(sequence, (Number)sequence.Element, scope)),
            (sequence is { IsArray: true, Element: Number } ? 2 * draft.Stressing(Focus.Arrays, 1) : 0, () =>
                draft.Aliases.Any(sequence, scope)),
            (canMap ? draft.Stressing(Focus.Maps, 4) : 0, () => Map(sequence, scope)),
            (sequence.IsVector ? 2 : 0, () => Shuffle(sequence, scope)),
            (sequence.IsVector && sequence.Length <= 8 ? 1 : 0, () => draft.Indexing.Gather(sequence, scope)),
            (sequence.Length == 0 ? 4 : 0, () => Copies(sequence, scope.Share(2))));
    }

    private Phrase Copies(Sequence varray, Scope scope)
    {
        var count = draft.Bounds.Within(dice.Pick(Number.Int, Number.Int64), 0, 9, scope);
        return varray.Of($"makeVArray({draft.Any(varray.Element, scope)}, {count})");
    }

    private Phrase Case(Sum sum, int index, Scope scope) => sum.Build(index, draft.Each(sum.Fields(index), scope));

    private Phrase Literal(Sequence sequence, Scope scope)
    {
        int length = sequence.Length > 0 ? sequence.Length : dice.Between(1, 5);
        bool isShort = length <= MaxComputedElements && length * sequence.Element.Bulk <= 2 * MaxComputedElements;
        return dice.Choose(
            (isShort ? 6 : 0, () => sequence.Of(
                $"[{draft.Each([.. Enumerable.Repeat(sequence.Element, length)], scope)}]{sequence.Suffix}")),
            (sequence.Element is Number && sequence.Length > 0 ? 1 : 0, () => Table(sequence)),
            (1, () => sequence.Of($"[{draft.Any(sequence.Element, scope.Share(1))}]{sequence.Suffix}{length}")));
    }

    /// <summary>A named constant. Some hold only bytes, since those have a quicker look-up of their own.</summary>
    private Phrase Table(Sequence table)
    {
        bool holdsBytes = dice.OneIn(3);
        var entries = Enumerable.Range(0, table.Length).Select(_ => table.Element is Number number
            ? holdsBytes ? number.Literal(dice.Below(256)) : dice.Literal(number)
            : Shape.Bool.Of($"{dice.Pick("true", "false")}"));
        string name = draft.FreshGlobalName("TABLE");
        draft.Define($"{name} = [{string.Join(", ", entries)}]{table.Suffix}");
        return table.Of($"{name}");
    }

    private Phrase Map(Sequence sequence, Scope scope)
    {
        var source = sequence.Holding(dice.OneIn(2) ? sequence.Element : draft.Shapes.AnyScalar());
        var function = new Function([source.Element], sequence.Element);
        var inner = scope.Share(2).Repeated(sequence.LikelyLength);
        return sequence.Of($"map({draft.Functions.Value(function, inner)}, {draft.Any(source, scope.Share(2))})");
    }

    private Phrase Shuffle(Sequence vector, Scope scope)
    {
        var source = dice.OneIn(2) ? vector : draft.Shapes.VectorOf((Number)vector.Element);
        var operand = draft.Any(source, scope.Share(1));
        int[] picks = dice.Several(vector.Length, vector.Length, () => dice.Below(source.Length));
        return draft.Has(Features.Extensions) && picks.Length is >= 2 and <= 4 && source.Length <= 4
            ? vector.Of($"{operand}.{string.Concat(picks.Select(pick => "xyzw"[pick]))}")
            : vector.Of($"shuffle({operand}, [{string.Join(", ", picks)}]v)");
    }

    private Phrase With(Product product, Scope scope)
    {
        int index = dice.Below(product.Members.Count);
        var (whole, value) = (draft.Any(product, scope.Share(2)), draft.Any(product.Members[index], scope.Share(2)));
        return product.Of($"({whole} with {{ {Product.Field(index)} = {value} }})");
    }

    private Phrase Text(Scope scope) => dice.OneIn(3)
        ? Shape.String.Of($"toString({draft.Any(Shape.Char, scope.Share(1))})")
        : draft.Expressions.Let(
            Shape.String.Of($"concatStrings({draft.Each([Shape.String, Shape.String], scope)})"),
            joined => Shape.String.Of($"(length({joined.Read()}) < {MaxJoinedLength} ? {joined.Read()} : \"long\")"));
}
