using Winter.Cli.Output;

namespace Winter.Cli.Rendering;

/// <summary>The values of <c>--set</c>, which replace those of a program's constants.</summary>
internal sealed class Settings
{
    private readonly Dictionary<string, string> values = [];

    public Settings(IEnumerable<string> assignments)
    {
        foreach (string assignment in assignments)
        {
            if (assignment.Split('=', 2, StringSplitOptions.TrimEntries) is not [[_, ..] name, [_, ..] value])
            {
                throw new UsageException($"--set takes NAME=VALUE, such as ZOOM=2.5, and not `{assignment}`");
            }

            values[name] = value;
        }
    }

    /// <summary>An error that only the settings cause is the command line's fault, and not the program's.</summary>
    public WinterProgram Compile(WinterSource source, WinterOptions options)
    {
        var overriding = options with { ConstantOverrides = values };
        if (WinterProgram.TryCompile([source], overriding, out var program, out var diagnostics))
        {
            return program;
        }

        var constants = WinterProgram.Compile([source], options).Constants.Select(each => each.Name).ToList();
        if (values.Keys.Except(constants).FirstOrDefault() is { } unknown)
        {
            string known = constants.Count == 0 ? "none" : string.Join(", ", constants);
            throw new UsageException($"--set {unknown}: {source.Name} has no such constant; it has {known}");
        }

        var error = diagnostics.First(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        throw new UsageException(values.Keys.FirstOrDefault(each => error.Location.File == $"<{each}>") is { } name
            ? $"--set {name}={values[name]}: {error.Message}"
            : $"--set breaks the program: {error.Location}: {error.Message}");
    }
}
