namespace Winter.Bench.Races;

/// <summary>Every race in this assembly, by name. A race makes its inputs only when it is created.</summary>
internal static class RaceCatalog
{
    private static readonly Dictionary<string, Type> Types = typeof(Race).Assembly.GetTypes()
        .Where(type => type.IsSubclassOf(typeof(Race)) && !type.IsAbstract)
        .ToDictionary(Race.NameOf);

    /// <summary>In the order of the table.</summary>
    public static string[] Names { get; } =
        [.. Types.Keys.OrderBy(GroupOf, StringComparer.Ordinal).ThenBy(name => name, StringComparer.Ordinal)];

    /// <summary>The kernels of the geometric mean, which are bound by arithmetic or by loads and stores.</summary>
    public static string[] Kernels { get; } = [.. Names.Where(name => GroupOf(name) is "compute" or "memory")];

    /// <summary>The race's folder.</summary>
    public static string GroupOf(string name) => Types[name].Namespace!.Split('.')[^1].ToLowerInvariant();

    public static Race Create(string name) => (Race)Activator.CreateInstance(Types[name])!;
}
