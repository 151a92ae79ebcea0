using Winter.Ir;
using Winter.Passes;
using Winter.Tests.Lowering;

namespace Winter.Tests.Library;

/// <summary>What the maths library promises about the code that it becomes.</summary>
public sealed class MathsCodeTests
{
    private static readonly string EveryFunction =
        string.Join(" + ", MathsFunction.All.Select(function => function.Call("x", "y")).Append("mod(x, y)"));

    [Fact]
    public void FloatFunctionsUseNothingOf64Bits()
    {
        var main = new Subject($"{MathsFunction.Imports}def main(float x, float y) : {EveryFunction}")
            .Optimized(Target.Gpu);

        var results = Subject.Instructions(main).SelectMany(instruction => instruction.Results);
        var kinds = results.Select(result => result.Type.Kind).ToHashSet();

        Assert.Contains(Kind.F32, kinds);
        Assert.Empty(kinds.Intersect([Kind.F64, Kind.I64, Kind.U64]));
    }

    [Theory]
    [InlineData("float")]
    [InlineData("double")]
    public void EveryFunctionPassesStrictModeAndHasAStaticCost(string type)
    {
        var source = $"{MathsFunction.Imports}def main({type} x, {type} y) : {EveryFunction}";

        var program = WinterProgram.Compile(source, new WinterOptions { Strict = true });

        Assert.True(program.Functions.Single().Cost!.IsBounded);
    }

    [Fact]
    public void SinAndCosOfOneAngleShareTheirWork() =>
        Assert.Equal(Multiplications("sin(x)"), Multiplications("sin(x) + cos(x)"));

    [Fact]
    public void AConstantSquareIsOneMultiplication() => Assert.Equal(1, Multiplications("pow(x, 2)"));

    /// <summary>Counts those of the main path, and not those of the functions for rare cases.</summary>
    private static int Multiplications(string expression) => new Subject($"def main(float x) : {expression}")
        .Optimized(Target.Lanes).Body.Descendants().Count(instruction => instruction.Op is Op.Mul or Op.Fma);
}
