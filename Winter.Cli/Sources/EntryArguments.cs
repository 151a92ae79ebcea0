using Winter.Cli.Output;

namespace Winter.Cli.Sources;

/// <summary>Makes the words of a command line into the arguments of a function.</summary>
internal static class EntryArguments
{
    /// <summary>
    /// Each word is an expression by itself, and never a part of a larger one. An overload that suits the words' own
    /// types comes first, then a generic one, and then the first to which their literals adapt.
    /// </summary>
    public static object?[] Read(WinterProgram program, IReadOnlyList<WinterFunction> overloads, string[] words)
    {
        var fitting = overloads.Where(each => !each.IsGeneric && each.Parameters.Count == words.Length).ToList();
        bool hasGeneric = overloads.Any(overload => overload.IsGeneric);
        if (fitting.Count > 1 || hasGeneric)
        {
            WinterValue?[] natural = [.. words.Select(word => Evaluate(program, word, null, out _))];
            var types = natural.Select(value => value?.Type);
            if (fitting.Any(overload => overload.Parameters.Select(parameter => parameter.Type).SequenceEqual(types))
                || (hasGeneric && fitting.Count == 0))
            {
                return [.. natural.Zip(words, object (value, word) => (object?)value ?? word)];
            }
        }

        string? complaint = null;

        // Any word at all suits a string, so those overloads are the last resort.
        foreach (var overload in fitting.OrderBy(each => each.Parameters.Count(p => p.Type == "string")))
        {
            if (Adapt(program, overload, words, ref complaint) is { } values)
            {
                return values;
            }
        }

        string given = Reporting.Counted(words.Length, "argument");
        throw new UsageException(complaint ?? $"{given} cannot be passed to `{string.Join("` or `", overloads)}`");
    }

    private static object?[]? Adapt(
        WinterProgram program, WinterFunction function, string[] words, ref string? complaint)
    {
        object?[] values = new object?[words.Length];
        foreach (var (i, parameter) in function.Parameters.Index())
        {
            values[i] = Evaluate(program, words[i], parameter.Type, out string? problem)
                ?? AsText(words[i], parameter.Type);
            if (values[i] is null)
            {
                complaint ??= $"`{words[i]}` is no value for `{parameter}` of `{function.Name}`: {problem}";
                return null;
            }
        }

        return values;
    }

    private static object? AsText(string word, string type) => type switch
    {
        "string" => word,
        "char" when word.EnumerateRunes().ToList() is [var character] => character,
        _ => null,
    };

    private static WinterValue? Evaluate(WinterProgram program, string word, string? type, out string? problem)
    {
        problem = null;
        try
        {
            // A word for a string is plain text, even if the program has a constant of that name.
            return type == "string" && word is not ['"', .., '"'] ? null : program.Evaluate(word, type);
        }
        catch (WinterCompileException failure)
        {
            problem = failure.Diagnostics.First(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error).Message;
        }
        catch (WinterRuntimeException fault)
        {
            problem = fault.Diagnostic.Message;
        }

        return null;
    }
}
