using Winter.Cli.Output;

namespace Winter.Cli.Sources;

/// <summary>Calls a function with the words of a command line.</summary>
internal static class EntryCall
{
    private const string CallName = "<call>";

    /// <summary>
    /// Each word is an expression by itself, and never a part of a larger one. An overload that suits the words' own
    /// types comes first, then the first to which their literals adapt, and then a generic one.
    /// </summary>
    public static WinterValue Run(WinterProgram program, IReadOnlyList<WinterFunction> overloads, string[] words)
    {
        string name = overloads[0].Name;
        var fitting = overloads.Where(each => !each.IsGeneric && each.Parameters.Count == words.Length).ToList();
        if (fitting.Count > 1)
        {
            WinterValue?[] natural = [.. words.Select(word => Evaluate(program, word, null, out _))];
            var types = natural.Select(value => value?.Type);
            if (fitting.Any(overload => overload.Parameters.Select(parameter => parameter.Type).SequenceEqual(types)))
            {
                return program.InvokeAsValue(name, [.. natural]);
            }
        }

        string? complaint = null;

        // Any word at all suits a string, so those overloads are the last resort.
        foreach (var overload in fitting.OrderBy(each => each.Parameters.Count(p => p.Type == "string")))
        {
            if (Adapt(program, overload, words, ref complaint) is { } values)
            {
                return program.InvokeAsValue(name, values);
            }
        }

        string given = Reporting.Counted(words.Length, "argument");
        complaint ??= $"{given} cannot be passed to `{string.Join("` or `", overloads)}`";
        return overloads.Any(overload => overload.IsGeneric)
            ? CallAsWritten(program, name, words)
            : throw new UsageException(complaint);
    }

    /// <summary>Only the binder can tell what a generic function's parameters take.</summary>
    private static WinterValue CallAsWritten(WinterProgram program, string name, string[] words)
    {
        // A word may end in a comment, which the line break closes.
        var arguments = words.Select(
            word => Evaluate(program, word, null, out _) is null ? program.Format(word) : $"({word}\n)");
        try
        {
            return program.Evaluate(new WinterSource(CallName, $"{name}({string.Join(", ", arguments)})"));
        }
        catch (WinterCompileException failure) when (FirstError(failure).Location.File == CallName)
        {
            throw new UsageException(FirstError(failure).Message);
        }
    }

    private static Diagnostic FirstError(WinterCompileException failure) =>
        failure.Diagnostics.First(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);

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
            problem = FirstError(failure).Message;
        }
        catch (WinterRuntimeException fault)
        {
            problem = fault.Diagnostic.Message;
        }

        return null;
    }
}
