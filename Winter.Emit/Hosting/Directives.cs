using System.Text.RegularExpressions;
using Winter.Diagnostics;
using Winter.Text;

namespace Winter.Hosting;

/// <summary>The comments that speak to tools: lines that start with <c># test:</c> or <c># options:</c>.</summary>
internal static partial class Directives
{
    /// <summary>What follows the colon on each line that has a directive.</summary>
    public static IEnumerable<TextSpan> Named(string name, SourceText source) => Directive().Matches(source.Text)
        .Where(match => match.Groups["name"].Value == name)
        .Select(match => new TextSpan(source, 0, 0).Within(match.Groups["text"]));

    /// <exception cref="WinterCompileException">There is an option that is not understood.</exception>
    public static WinterOptions ApplyOptions(SourceText source, WinterOptions options)
    {
        foreach (var line in Named("options", source))
        {
            foreach (Match option in Option().Matches(line.Text().Split('#')[0]))
            {
                string value = option.Groups["value"].Value;
                options = (option.Groups["name"].Value, value) switch
                {
                    ("--real", "float" or "double") => options with { RealIsDouble = value == "double" },
                    ("--literals", "float" or "double") => options with { FloatLiteralsAreDouble = value == "double" },
                    ("--fma", "") => options with { FuseMultiplyAdd = true },
                    ("--strict", "") => options with { Strict = true },
                    _ => throw HostingDiagnostics.BadOption(line.Within(option), option.Value),
                };
            }
        }

        return options;
    }

    public static string Text(this TextSpan span) => span.Source!.Text[span.Start..span.End];

    /// <summary>The span of a match in the text of another span.</summary>
    public static TextSpan Within(this TextSpan whole, Capture part) =>
        whole with { Start = whole.Start + part.Index, End = whole.Start + part.Index + part.Length };

    [GeneratedRegex(@"(?<=^|[\r\n])[^\S\r\n]*#[^\S\r\n]*(?<name>test|options):[^\S\r\n]*(?<text>[^\r\n]*)")]
    private static partial Regex Directive();

    [GeneratedRegex(@"(?<name>[^\s=]+)([\s=]+(?<value>[^\s=-]\S*))?")]
    private static partial Regex Option();
}
