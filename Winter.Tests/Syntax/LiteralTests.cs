using System.Globalization;

namespace Winter.Tests.Syntax;

public sealed class LiteralTests
{
    [Theory]
    [InlineData("010", "10")]
    [InlineData("1_000_000", "1000000")]
    [InlineData("0xDEAD_beef", "3735928559#")]
    [InlineData("0x1f", "31#")]
    [InlineData("0xFFu16", "255#u16")]
    [InlineData("0b1010", "10#")]
    [InlineData("0o17i8", "15#i8")]
    [InlineData("10u", "10u32")]
    [InlineData("18446744073709551615u64", "18446744073709551615u64")]
    [InlineData("100000000000000000000", "100000000000000000000")]
    [InlineData("-2147483648", "-2147483648")]
    [InlineData("+7i64", "7i64")]
    public void Integers(string source, string tree) => Parsed.Expression(source).ShouldBe(tree);

    [Theory]
    [InlineData("1.5", "1.5r")]
    [InlineData(".5", "0.5r")]
    [InlineData("5.", "5r")]
    [InlineData("5.f", "5f")]
    [InlineData("2f", "2f")]
    [InlineData("2.5d", "2.5d")]
    [InlineData("1e3", "1000r")]
    [InlineData("1.e1f", "10f")]
    [InlineData("1_0.2_5E-1", "1.025r")]
    [InlineData("1.23e-45f", "1E-45f")]
    [InlineData("0e999", "0r")]
    [InlineData("-0.0", "-0r")]
    [InlineData("1.00000005960464477539062500001f", "1.0000001f")]
    public void Floats(string source, string tree) => Parsed.Expression(source).ShouldBe(tree);

    [Theory]
    [InlineData("0..n", "(0 .. n)")]
    [InlineData("0..5", "(0 .. 5)")]
    [InlineData("0.5..2.", "(0.5r .. 2r)")]
    [InlineData("5.abs", "5.abs")]
    [InlineData("5.floor", "5.floor")]
    [InlineData("5.exp", "5.exp")]
    [InlineData("5.f.abs", "5f.abs")]
    [InlineData("-2.5.abs", "-2.5r.abs")]
    [InlineData("let x = 1.in x", "(let x = 1r; in x)")]
    [InlineData("if c then 1else 2", "if(c, 1, 2)")]
    public void ADotAfterDigitsMayBelongToWhatFollows(string source, string tree) =>
        Parsed.Expression(source).ShouldBe(tree);

    [Theory]
    [InlineData("'a'", "'61'")]
    [InlineData("'Ω'", "'3A9'")]
    [InlineData("'😀'", "'1F600'")]
    [InlineData("'\\''", "'27'")]
    [InlineData("'\"'", "'22'")]
    [InlineData("'\\u{10FFFF}'", "'10FFFF'")]
    [InlineData("\"\"", "''s")]
    [InlineData("\"\\n\\r\\t\\\\\\\"\\'\"", "'A D 9 5C 22 27's")]
    [InlineData("\"#//😀/*\"", "'23 2F 2F 1F600 2F 2A's")]
    [InlineData("\"a\nb\"", "'61 A 62's")]
    public void CharsAndStrings(string source, string tree) => Parsed.Expression(source).ShouldBe(tree);

    [Theory]
    [InlineData("[1, 2]a", "Array[1, 2]")]
    [InlineData("[1]va", "VArray[1]")]
    [InlineData("[1, 2]v[0]", "Vector[1, 2][0]")]
    [InlineData("[x]t", "Tuple[x]")]
    [InlineData("(1, 2)", "Tuple[1, 2]")]
    [InlineData("[0]va50000", "VArray[0; 50000]")]
    [InlineData("[[1]v4]a2", "Array[Vector[1; 4]; 2]")]
    public void Collections(string source, string tree) => Parsed.Expression(source).ShouldBe(tree);

    [Fact]
    public void CultureMakesNoDifference()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        (culture.NumberFormat.NumberDecimalSeparator, culture.NumberFormat.NumberGroupSeparator) = (",", ".");
        culture.NumberFormat.NegativeSign = "\u2212";
        var saved = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = culture;
        try
        {
            Parsed.Expression("(1.5, 1.250e-1f, -3, 7i16, [0]a12)")
                .ShouldBe("Tuple[1.5r, 0.125f, -3, 7i16, Array[0; 12]]");
        }
        finally
        {
            CultureInfo.CurrentCulture = saved;
        }
    }
}
