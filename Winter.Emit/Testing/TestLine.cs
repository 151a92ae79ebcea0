using System.Text.RegularExpressions;
using Winter.Diagnostics;
using Winter.Hosting;
using Winter.Text;

namespace Winter.Testing;

internal enum Expectation { Value, NearValue, CompileError, RuntimeError }

/// <summary>What one <c># test:</c> line says.</summary>
/// <param name="Expression">The expression to try.</param>
/// <param name="Expects">What should come of it.</param>
/// <param name="Expected">The expression for its value, or the text that an error's message should have.</param>
internal sealed partial record TestLine(TextSpan Expression, Expectation Expects, TextSpan Expected)
{
    /// <exception cref="WinterCompileException">The line has no arrow.</exception>
    public static TestLine Parse(TextSpan line)
    {
        string text = line.Text();

        // An expression that is meant not to compile may have a quote or a bracket that never closes.
        int arrow = FindArrow(text)
            ?? ErrorClause().Matches(text).FirstOrDefault()?.Index
            ?? throw HostingDiagnostics.BadTestLine(line);
        var expression = line with { End = line.Start + arrow };
        if (ErrorClause().Match(text, arrow) is { Success: true } error && error.Index == arrow)
        {
            var kind = error.Groups["compile"].Success ? Expectation.CompileError : Expectation.RuntimeError;
            return new(expression, kind, line.Within(error.Groups["text"]));
        }

        var value = line with { Start = expression.End + "=>".Length };
        return new(expression, text[arrow] == '~' ? Expectation.NearValue : Expectation.Value, value);
    }

    /// <summary>
    /// A source with only this part of the file, at the same line and column, so that errors point into the file.
    /// </summary>
    public static SourceText Isolate(TextSpan part)
    {
        var (line, column) = part.Source!.PositionOf(part.Start);
        return new SourceText(part.Source.Name, new string('\n', line - 1) + new string(' ', column - 1) + part.Text());
    }

    /// <summary>The first arrow outside quotes and brackets. Those of a <c>match</c> are inside its braces.</summary>
    private static int? FindArrow(string text)
    {
        var (depth, quote) = (0, '\0');
        for (int i = 0; i + 1 < text.Length; i++)
        {
            switch (text[i])
            {
                case var c when quote != '\0':
                    i += c == '\\' ? 1 : 0;
                    quote = c == quote ? '\0' : quote;
                    break;
                case '"' or '\'':
                    quote = text[i];
                    break;
                case '(' or '[' or '{':
                    depth++;
                    break;
                case ')' or ']' or '}':
                    depth--;
                    break;
                case '=' or '~' when depth <= 0 && text[i + 1] == '>':
                    return i;
            }
        }

        return null;
    }

    [GeneratedRegex(@"=>\s*((?<compile>compile)|runtime)\s+error\s*(:\s*(?<text>.*)|#.*|//.*)?$")]
    private static partial Regex ErrorClause();
}
