using Winter.Semantics;

namespace Winter.Marshalling;

/// <summary>Which part of a .NET type each member of a Winter type stands for.</summary>
/// <param name="Parts">The parts that are used.</param>
/// <param name="Order">The index of the part for each member.</param>
/// <param name="IsWhole">Whether the parts are just what the type stores.</param>
internal sealed record RecordShape(ClrPart[] Parts, int[] Order, bool IsWhole)
{
    public Construction Construction { get; private init; } = Construction.Blank;

    /// <summary>
    /// Pairs by name if all the names agree, with what the type stores or else with any of its properties. Otherwise
    /// pairs by position, unless some name would then go to another member than its own.
    /// </summary>
    public static RecordShape? Of(Type type, int members, IReadOnlyList<Field>? fields)
    {
        var parts = ClrLayout.PartsOf(type);
        fields ??= [];
        int[] stored =
        [
            .. fields.Select(field => Array.FindIndex(parts ?? [], part => ClrLayout.AreAlike(part.Name, field.Name))),
        ];
        if (parts?.Length == members && stored.Where(part => part >= 0).Distinct().Count() == members)
        {
            return new(parts, stored, IsWhole: true);
        }

        // A record is not read in part, or a Vector3 would suit the overloads for a struct of x and y as well.
        bool hasProperties =
            ClrLayout.MayHaveParts(type) && !ClrLayout.IsTuple(type) && members >= (parts?.Length ?? 0);
        ClrPart?[] named = hasProperties ? [.. fields.Select(field => ClrMembers.Like(type, field.Name))] : [];
        int[] positions = [.. Enumerable.Range(0, members)];
        if (named is [_, ..] && !named.Contains(null))
        {
            return new(named!, positions, IsWhole: false);
        }

        bool strays = named.Index().Any(member => member.Item is not null && stored[member.Index] != member.Index);
        return parts?.Length == members && !strays ? new(parts, positions, IsWhole: true) : null;
    }

    /// <summary>Keeps only the code that runs in a direction. Null if values cannot go that way.</summary>
    public RecordShape? For(Type type, Direction direction) => direction switch
    {
        Direction.ToWinter => With(part => part with { Setter = null }),
        Direction.ToHost when Construction.For(type, Parts, IsWhole) is { } construction =>
            With(part => part with { Getter = null }) with { Construction = construction },
        Direction.Stored when IsWhole && Array.TrueForAll(Parts, part => part.Address is not null) =>
            With(part => part with { Getter = null, Setter = null }),
        _ => null,
    };

    private RecordShape With(Converter<ClrPart, ClrPart> change) =>
        this with { Parts = Array.ConvertAll(Parts, change) };
}
