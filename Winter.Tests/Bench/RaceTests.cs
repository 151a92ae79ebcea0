using Winter.Bench.Races;

namespace Winter.Tests.Bench;

/// <summary>A race says nothing about speed unless its versions do the same job.</summary>
public class RaceTests
{
    public static TheoryData<string> Races => [.. RaceCatalog.Names];

    [Theory]
    [MemberData(nameof(Races))]
    public void WinterAgreesWithCSharp(string name)
    {
        var race = RaceCatalog.Create(name);
        Assert.Null(race.Disagreement(race.InWinter(), race.IsExact));
        Assert.Null(race.Disagreement(race.InWinter(contracts: true), mustBeExact: false));
    }

    [SkippableTheory]
    [MemberData(nameof(Races))]
    public void IspcAgreesWithCSharp(string name)
    {
        Skip.If(Ispc.Installed is null, "ISPC is not on PATH.");
        var race = RaceCatalog.Create(name);
        Assert.Null(race.Disagreement(Ispc.Installed.Compile(race, Ispc.Targets[0]), mustBeExact: false));
    }

    [Fact]
    public void ARunThatWritesNothingDisagrees() =>
        Assert.NotNull(RaceCatalog.Create("small-block").Disagreement(() => { }, mustBeExact: false));
}
