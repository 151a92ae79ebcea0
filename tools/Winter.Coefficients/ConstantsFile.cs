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

    /// <summary>Fits a polynomial, and adds a function that evaluates it, for each format that has terms.</summary>
    public ConstantsFile Polynomial(string function, Approximation approximation, int floatTerms, int doubleTerms)
    {
        var samples = approximation.Samples();
        var (start, end) = (approximation.Start, approximation.End);
        var range = FormattableString.Invariant($"{start:G4} <= x <= {end:G4}");
        return Define($"P such that {approximation.Formula}, for {range}.", format =>
        {
            var terms = format.Choose(floatTerms, doubleTerms);
            if (terms == 0)
            {
                return [];
            }

            var coefficients = Remez.FitRounded(samples, terms, format.Digits);
            var bits = -Math.ILogB(Remez.WorstError(samples, coefficients)) - 1;
            var head = $"def {function}({format.Name} z) {format.Name} :  # error below 2^-{bits}";
            return [head, .. EvaluationLines([.. coefficients.Select(format.Literal)])];
        });
    }

    private static IEnumerable<string> ArrayLines(string table, RealFormat format, IEnumerable<string> literals)
    {
        var rows = literals.Chunk(4).Select(row => "    " + string.Join(", ", row));
        string[] gap = format.Choose<string[]>([], [""]);
        return [.. gap, $"{table}_{format.Width} = [", string.Join(",\n", rows), "]a"];
    }

    /// <summary>
    /// Horner's rule. A long polynomial takes its terms in pairs, which a processor works on at once. The constant
    /// term always comes last and alone, so that only one rounding is of its size.
    /// </summary>
    private static IEnumerable<string> EvaluationLines(string[] coefficients)
    {
        const int MaxUnpairedTerms = 4;
        if (coefficients.Length <= MaxUnpairedTerms)
        {
            return [$"    {Horner(coefficients)}"];
        }

        string[] pairs = [.. coefficients.Skip(1).Chunk(2).Select(Horner).Reverse()];
        var steps = pairs.Select((pair, i) => $"        p{i} = {(i == 0 ? pair : $"fma(z2, p{i - 1}, {pair})")}");
        var last = Horner([coefficients[0], $"p{pairs.Length - 1}"]);
        return ["    let", "        z2 = z * z", .. steps, "    in", $"        {last}"];

        static string Horner(string[] terms) =>
            terms is [var only] ? only : $"fma(z, {Horner(terms[1..])}, {terms[0]})";
    }

    private ConstantsFile Define(string comment, Func<RealFormat, IEnumerable<string>> definition)
    {
        _lines.AddRange(["", $"# {comment}", .. RealFormat.Both.SelectMany(definition)]);
        return this;
    }
}
