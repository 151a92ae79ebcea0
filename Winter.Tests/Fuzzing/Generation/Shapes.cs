namespace Winter.Tests.Fuzzing.Generation;

/// <summary>Chooses types, and defines those that need it.</summary>
internal sealed class Shapes(Draft draft)
{
    private static readonly int[] VectorLengths = [1, 2, 2, 3, 3, 3, 4, 4, 4, 4, 5, 7, 8, 9];
    private static readonly int[] LongVectorLengths = [12, 15, 16, 17, 31, 33, 64, 127];

    /// <summary>On both sides of each size at which a back end changes the way it looks up a table.</summary>
    private static readonly int[] TableLengths =
        [17, 17, 20, 24, 32, 33, 48, 64, 65, 100, 128, 129, 255, 256, 257, 512, 513];

    private readonly Dice dice = draft.Dice;
    private readonly List<Shape> named = [];

    private Number[] Allowed =>
        field ??= [.. Number.All.Where(number => number != Number.Double || draft.Has(Features.Doubles))];

    /// <summary>
    /// A program keeps mostly to a few types, so that its values meet without conversions between them.
    /// </summary>
    private Number[] Favourites => field ??= dice.Several(1, 3, () => dice.OneIn(2) ? dice.Pick(Allowed) : Common());

    private Shape FavouriteArray => field ??= !dice.OneIn(3) && draft.Has(Features.LargeArrays)
        ? Sequence.Array(dice.OneIn(6) ? Sequence.Array(AnyNumber(), dice.Pick(2, 17)) : AnyScalar(), 17)
        : SequenceOf(Any(1));

    public Number AnyNumber() => dice.Pick(dice.OneIn(6) ? Allowed : Favourites);

    public Number AnyInteger() => AnyNumber() is { IsFloat: false } number ? number : Number.Int;

    public Shape AnyScalar() => dice.OneIn(10) ? Shape.Bool : AnyNumber();

    public Shape Any(int depth = 2) => depth == 0 ? AnyScalar() : dice.Choose<Shape>(
        (24, AnyScalar),
        (4, () => VectorOf(AnyNumber())),
        (6, () => SequenceOf(Any(depth - 1))),
        (3, () => ProductWith(Any(depth - 1))),
        (named.Count > 0 ? 3 : 0, () => dice.Pick(named)),
        (draft.With(Features.Extensions, 2), AnySum),
        (draft.With(Features.Heap, 1), () => dice.OneIn(4) ? Shape.Char : Shape.String),
        (draft.With(Features.Heap, 1), () => FunctionTo(Any(depth - 1))));

    /// <summary>Often the shape of something in scope, so that values are handed on.</summary>
    public Shape Near(Scope scope) => dice.Choose(
        (2, () => dice.Pick(scope.Locals).Shape is var shape && CanVary(shape) ? shape : Any()),
        (2, () => Any()),
        (draft.Focus == Focus.Arrays ? 16 : 0, () => FavouriteArray));

    /// <summary>Whether a value may be chosen at run time. Without a heap, every function must be known.</summary>
    public bool CanVary(Shape shape) => draft.Has(Features.Heap) || !shape.HoldsFunction;

    public Sequence VectorOf(Number element) =>
        Sequence.Vector(element, dice.Pick(dice.OneIn(25) ? LongVectorLengths : VectorLengths));

    public Sequence SequenceOf(Shape element) => dice.Choose(
        (4, () => Sequence.Array(element, dice.Between(1, element.Bulk > 8 ? 2 : dice.Pick(4, 4, 8, 16)))),
        (element.Bulk <= 4 ? draft.With(Features.LargeArrays, 3) : 0, () =>
            Sequence.Array(element, dice.Pick(TableLengths[..6]))),
        (element.Bulk <= 2 ? draft.With(Features.LargeArrays, 1) : 0, () => TableOf(element)),
        (element.Bulk <= 40 ? draft.With(Features.Heap, 2) : 0, () => Sequence.VArray(element)));

    /// <summary>A sequence that is not kept in registers, if the features allow one.</summary>
    public Sequence InBuffers(Shape element) => dice.Choose(
        (1, () => SequenceOf(element)),
        (element.Bulk <= 4 ? draft.With(Features.LargeArrays, 8) : 0, () => Sequence.Array(element, 17)),
        (element.Bulk <= 40 ? draft.With(Features.Heap, 16) : 0, () => Sequence.VArray(element)));

    public Sequence TableOf(Shape element) =>
        Sequence.Array(element, draft.Has(Features.LargeArrays) ? dice.Pick(TableLengths) : dice.Between(1, 8));

    public Product ProductWith(Shape member)
    {
        List<Shape> members = [.. dice.Several(0, 3, () => Any(dice.Below(4) / 3))];
        members.Insert(dice.Below(members.Count + 1), member);
        return dice.OneIn(2) ? Product.Tuple(members) : Struct([.. members]);
    }

    public Product Struct(Shape[] members)
    {
        var product = new Product(draft.FreshGlobalName("Record"), members);
        draft.Define($"struct {product} {{ {Fields(members)} }}");
        named.Add(product);
        return product;
    }

    public Function FunctionTo(Shape result) => new(dice.Several(0, 2, () => Any(dice.Below(4) / 3)), result);

    public Sum AnySum()
    {
        string name = draft.FreshGlobalName("Choice");
        bool isEnum = dice.OneIn(4);
        var payloads = dice.Several(2, 4, () => dice.Several(0, isEnum ? 0 : 2, () => Any(dice.Below(4) / 3)));
        var sum = new Sum(name, payloads, isEnum, isRecursive: !isEnum && draft.Has(Features.Heap) && dice.OneIn(3));
        var cases = Enumerable.Range(0, sum.CaseCount);
        if (isEnum)
        {
            draft.Define($"enum {name} {{ {string.Join(", ", cases.Select(i => i == 1 ? "Is1 = 5" : $"Is{i}"))} }}");
        }
        else
        {
            var written =
                cases.Select(i => sum.CaseName(i) + (sum.Fields(i) is [_, ..] fields ? $"({Fields(fields)})" : ""));
            draft.Define($"data {name} = {string.Join(" | ", written)}");
        }

        named.Add(sum);
        return sum;
    }

    private static string Fields(IEnumerable<Shape> members) =>
        string.Join(", ", members.Select((member, i) => $"{member} {Product.Field(i)}"));

    private Number Common() =>
        dice.Pick(Number.Int, Number.Float, draft.Has(Features.Doubles) ? Number.Double : Number.Float);
}
