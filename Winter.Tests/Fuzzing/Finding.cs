namespace Winter.Tests.Fuzzing;

/// <summary>Something that the compiler got wrong.</summary>
/// <param name="Kind">What stays the same while the program is shrunk.</param>
/// <param name="Detail">The rest of the report.</param>
internal sealed record Finding(string Kind, string Detail)
{
    public static Finding Of(Exception crash) => new(
        $"{crash.GetType().Name} in {crash.TargetSite?.DeclaringType?.Name}.{crash.TargetSite?.Name}",
        crash.ToString());

    public override string ToString() => $"{Kind}: {Detail}";
}
