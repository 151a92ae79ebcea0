using System.Globalization;
using System.Numerics;

namespace Winter.Coefficients;

/// <summary>A generated Winter source file, with a float and a double version of each definition.</summary>
internal sealed class ConstantsFile(string name)
{
    public const string Command = "dotnet run --project tools/Winter.Coefficients Winter.Core/Library/Maths/Generated";

    private const int Columns = 120;

    private readonly List<string> _lines = [$"# Generated: {Command}"];

    public string Name { get; } = name + ".win";

    public string Text => string.Join('\n', _lines) + '\n';

    /// <summary>Adds a function that returns one number, or a tuple of several.</summary>
    public ConstantsFile Constant(string function, string comment, Func<RealFormat, BigFloat[]> values) =>
        Define(comment, format =>
        {
            string[] literals = [.. values(format).Select(format.Literal)];
            var head = $"def {function}({format.Name} like) :";
            var body = literals is [var only] ? only : $"({string.Join(", ", literals)})";
            return head.Length + body.Length < Columns ? [$"{head} {body}"] : [head, $"    {body}"];
        });

    public ConstantsFile Table(string table, string comment, Func<RealFormat, IEnumerable<BigFloat>> values) =>
        Define(comment, format => ArrayLines(table, format, values(format).Select(format.Literal)));

    public ConstantsFile WordTable(string table, string comment, Func<RealFormat, IEnumerable<BigInteger>> words) =>
        Define(comment, format => ArrayLines(table, format, words(format).Select(word =>
            format.Choose(FormattableString.Invariant($"0x{(ulong)word:X8}u"), $"0x{(ulong)word:X16}u64"))));

    /// <summary>Fits a polynomial, and adds a function that evaluates it.</summary>
    public ConstantsFile Polynomial(string function, Approximation approximation, int floatTerms, int doubleTerms)
    {
        var samples = approximation.Samples();
        var range = approximation.End.ToString("G4", CultureInfo.InvariantCulture);
        return Define($"P such that {approximation.Formula}, for |x| <= {range}.", format =>
        {
            var coefficients = Remez.FitRounded(samples, format.Choose(floatTerms, doubleTerms), format.Digits);
            var bits = -Math.ILogB(Remez.WorstError(samples, coefficients)) - 1;
            var head = $"def {function}({format.Name} z) {format.Name} :  # relative error below 2^-{bits}";
            return [head, .. EstrinLines(coefficients, format)];
        });
    }

    private static IEnumerable<string> ArrayLines(string table, RealFormat format, IEnumerable<string> literals)
    {
        var rows = literals.Chunk(4).Select(row => "    " + string.Join(", ", row));
        return [$"{table}_{format.Width} = [", string.Join(",\n", rows), "]a"];
    }

    /// <summary>Estrin's scheme: a tree of pairs of terms, whose branches a processor works on at once.</summary>
    private static IEnumerable<string> EstrinLines(BigFloat[] coefficients, RealFormat format)
    {
        string Pair(BigFloat[] pair) => pair is [var constant, var slope]
            ? $"{format.Literal(constant)} {(slope.Sign < 0 ? '-' : '+')} {format.Literal(slope.Abs())} * z"
            : format.Literal(pair[0]);

        string[] pairs = [.. coefficients.Chunk(2).Select(Pair)];
        if (pairs is [var only])
        {
            return [$"    {only}"];
        }

        List<string> bindings = [.. pairs.Select((pair, i) => $"p{i} = {pair}")];
        string[] sums = [.. pairs.Select((_, i) => $"p{i}")];
        for (var (degree, root) = (2, "z"); sums.Length > 1; degree *= 2)
        {
            var power = $"z{degree}";
            bindings.Add($"{power} = {root} * {root}");
            sums = [.. sums.Chunk(2).Select(two => two is [var a, var b] ? $"({a} + {power} * {b})" : two[0])];
            root = power;
        }

        return ["    let", .. bindings.Select(binding => $"        {binding}"), "    in", $"        {sums[0][1..^1]}"];
    }

    private ConstantsFile Define(string comment, Func<RealFormat, IEnumerable<string>> definition)
    {
        _lines.AddRange(["", $"# {comment}", .. RealFormat.Both.SelectMany(definition)]);
        return this;
    }
}
