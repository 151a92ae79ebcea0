using CsCheck;

namespace Winter.Tests.Fuzzing.Generation;

/// <summary>
/// Generates random programs. It is a CsCheck generator, and also gives the one program of each seed.
/// </summary>
internal sealed class ProgramGenerator(GeneratorOptions options) : Gen<RandomProgram>
{
    private const int MaxResults = 10;

    /// <summary>One program in so many has a huge function. Each takes as long as a hundred of the others.</summary>
    private const int HugeRarity = 400;

    /// <summary>One program in so many keeps more values alive than there are registers.</summary>
    private const int CrowdedRarity = 20;

    public RandomProgram Generate(long seed) => Generate(new Dice(Dice.StreamOf(seed)));

    public override RandomProgram Generate(PCG pcg, Size? min, out Size size)
    {
        var program = Generate(new Dice(pcg));
        size = new Size((ulong)program.Text.Length);
        return program;
    }

    public RandomProgram Generate(Dice dice)
    {
        bool isHuge = options.Features.HasFlag(Features.HugeFunctions) && dice.OneIn(HugeRarity);
        var draft = new Draft(dice, options.Features & ~LeftOut(dice, isHuge), options.Prefix);
        var shapes = options.Parameters ?? Signature(draft);
        Local[] parameters = [.. shapes.Select(draft.Parameter)];
        var (count, size, turns) = isHuge ? (dice.Between(50, 90), 14, 16)
            : dice.OneIn(CrowdedRarity) ? (dice.Between(12, 30), 2, 40)
            : draft.Focus == Focus.Arrays ? (dice.Between(2, 5), dice.Pick(2, 4, 8), 1)
            : draft.Focus == Focus.Maps ? (dice.Between(1, 3), dice.Pick(12, 20, 30), 1)
            : (dice.Between(1, 3), dice.Pick(2, 3, 5, 5, 8, 8, 12, 20), 1);
        var (bindings, end) = draft.Expressions.Bindings(count, new Scope([.. parameters], size, turns));

        Phrase[] results = [.. Results(draft, end.Locals.Skip(parameters.Length))];
        if (options.DigestsResults || results.Length > MaxResults)
        {
            var mixed = results.Select(draft.Digests.Of).Chunk(MaxResults).Select(Mix);
            results = [Mix([.. mixed])];
        }

        var body = results is [var only] ? only : Product.Tuple(results.Select(result => result.Shape)).Build(results);
        string entry = draft.GlobalName("main");
        string header = $"def {entry}({Local.Declare(parameters)}) {body.Shape}";
        var source = Phrase.Optional($"{draft.Definitions}{header} : let{bindings}\n    in {body}\n");
        return new RandomProgram(source, entry, shapes, Array.ConvertAll(results, result => result.Shape));
    }

    /// <summary>A program that leaves some features out uses the others more densely.</summary>
    private static Features LeftOut(Dice dice, bool isHuge) =>
        (isHuge || dice.OneIn(2) ? Features.Faults : Features.None)
        | (dice.OneIn(4) ? Features.None : Features.Maths)
        | (dice.OneIn(2) ? Features.Heap : Features.None)
        | (dice.OneIn(3) ? Features.LargeArrays : Features.None)
        | (dice.OneIn(4) ? Features.Extensions : Features.None);

    /// <summary>Those that start with two ints can be grid kernels.</summary>
    private static Shape[] Signature(Draft draft) =>
    [
        .. draft.Dice.OneIn(3) ? [Number.Int, Number.Int] : Array.Empty<Shape>(),
        draft.Shapes.AnyNumber(),
        .. draft.Dice.Several(0, 3, draft.Shapes.AnyScalar),
    ];

    private static IEnumerable<Phrase> Results(Draft draft, IEnumerable<Local> locals) => locals
        .Where(local => !local.IsRead || draft.Dice.OneIn(2))
        .Select(local => local.Read())
        .Select(value => value.Shape is Number || value.Shape == Shape.Bool ? value : draft.Digests.Of(value));

    private static Phrase Mix(Phrase[] digests) =>
        digests.Aggregate((mixed, digest) => Number.UInt.Of($"({mixed} * 31u + {digest})"));
}
