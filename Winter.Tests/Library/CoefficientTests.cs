using System.Globalization;
using Winter.Coefficients;
using Winter.Library;

namespace Winter.Tests.Library;

public sealed class CoefficientTests
{
    [Fact]
    public void TheLibraryHoldsWhatTheGeneratorWrites()
    {
        foreach (var file in MathsConstants.Files())
        {
            Assert.Equal(file.Text, LibraryFiles.Read("core/" + file.Name).Text.ReplaceLineEndings("\n"));
        }
    }

    [Fact]
    public void RemezFindsChebyshevsPolynomial()
    {
        // The best quadratic for x^3 on [-1, 1] is 3x/4, whose error is a quarter of the third Chebyshev polynomial.
        var points = Enumerable.Range(-50, 101).Select(i => (BigFloat)i / 50);
        Sample[] samples = [.. points.Select(x => new Sample(x, x * x * x, 1))];

        var coefficients = Remez.Fit(samples, terms: 3);

        Assert.Equal([0, 0.75, 0], coefficients.Select(c => Math.Round(c.ToDouble(), 12)));
        Assert.Equal(0.25, Remez.WorstError(samples, coefficients), 12);
    }

    /// <summary>The digits are Python's, so the reference of the accuracy tests has a reference of its own.</summary>
    [Theory]
    [InlineData("sin", 1e300, 0, "-817881912115908597045885282755")]
    [InlineData("cos", -2.5, 0, "-801143615546933714833502790467")]
    [InlineData("tan", 1.5, 0, "14101419947171719387646083651988")]
    [InlineData("asin", 0.75, 0, "848062078981481008052944338998")]
    [InlineData("acos", -0.3, 0, "1875488980810294115565025031926")]
    [InlineData("atan", 7, 0, "1428899272190732696418470074537")]
    [InlineData("atan2", -1, -3, "-2819842099193151045061238768921")]
    [InlineData("sinh", 0.5, 0, "521095305493747361622425626411")]
    [InlineData("cosh", 3, 0, "10067661995777765841953936035116")]
    [InlineData("tanh", 2, 0, "964027580075816883946413724101")]
    [InlineData("asinh", -9, 0, "-2893443985885871378072718306626")]
    [InlineData("acosh", 1.25, 0, "693147180559945309417232121458")]
    [InlineData("atanh", 0.9, 0, "1472219489583220346870095255434")]
    [InlineData("exp", 1, 0, "2718281828459045235360287471353")]
    [InlineData("log", 1e-200, 0, "-460517018598809136821498028537790")]
    [InlineData("cbrt", 7, 0, "1912931182772389101199116839549")]
    [InlineData("erf", 1.5, 0, "966105146475310727066976261646")]
    [InlineData("pow", 1.7, -2.3, "295098825383420966912626951726")]
    public void TheReferenceIsRightToThirtyDigits(string name, double x, double y, string timesTenTo30)
    {
        var value = MathsFunction.Named(name).Precise!(x, y) * 1e15 * 1e15;

        Assert.Equal(timesTenTo30, value.Round().ToString(CultureInfo.InvariantCulture));
    }
}
