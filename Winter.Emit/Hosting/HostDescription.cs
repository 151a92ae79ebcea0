using System.Text;
using Winter.Semantics;
using static System.FormattableString;

namespace Winter.Hosting;

/// <summary>Writes what a host supplies as Winter source, which tools read in the host's place.</summary>
internal static class HostDescription
{
    public static string Of(WinterHost host)
    {
        var text = new StringBuilder("# What the application gives to its scripts. WinterHost.Describe wrote this.\n");
        foreach (var group in Definitions(host).GroupBy(definition => definition.Namespace))
        {
            string[] namespaces = group.Key.Split("::", StringSplitOptions.RemoveEmptyEntries);
            var lines = namespaces.Select((name, depth) => (Depth: depth, Text: $"namespace {name} {{"))
                .Concat(group.Select(definition => (namespaces.Length, definition.Text)))
                .Concat(namespaces.Select((_, depth) => (depth, "}")).Reverse());
            text.Append('\n');
            foreach (var (depth, line) in lines)
            {
                text.Append(' ', 4 * depth).Append(line).Append('\n');
            }
        }

        return text.ToString();
    }

    private static IEnumerable<(string Namespace, string Text)> Definitions(WinterHost host)
    {
        var declared = host.Declarations;
        var program = WinterProgram.Compile([], new WinterOptions { Host = host });
        foreach (var type in declared.Enums.OrderBy(type => type.Name, StringComparer.Ordinal))
        {
            yield return Define("enum", type.Name, $" : {type.Base} {{ {string.Join(", ", Members(type))} }}");
        }

        foreach (var type in declared.Flags)
        {
            yield return Define("type", type.Name, $" = {type.Base}");
            foreach (string member in Members(type))
            {
                yield return (type.Name, $"{type.Base} {member}");
            }
        }

        foreach (var type in declared.Structs.OrderBy(type => type.Name, StringComparer.Ordinal))
        {
            var fields = type.Fields.Select(field => $"{field.Type} {field.Name}");
            yield return Define("struct", type.Name, $" {{ {string.Join(", ", fields)} }}");
        }

        foreach (var constant in declared.Constants)
        {
            yield return Define(constant.Type, constant.Name, $" = {program.Format(program.Evaluate(constant.Name))}");
        }

        foreach (var function in declared.Functions)
        {
            string parameters = string.Join(", ", function.Parameters.Select(Parameter));
            yield return Define("extern def", function.Name, $"({parameters}) {function.ReturnType}");
        }
    }

    private static (string Namespace, string Text) Define(object start, string name, string rest)
    {
        int last = name.LastIndexOf(':') + 1;
        return (name[..last].TrimEnd(':'), $"{start} {name[last..]}{rest}");
    }

    private static IEnumerable<string> Members(EnumType type) =>
        type.Members.Select(member => Invariant($"{member.Name} = {new BoundLiteral(type.Base, member.Bits).Integer}"));

    /// <summary>A parameter of a .NET method may have no name, or one that Winter cannot spell.</summary>
    private static string Parameter(LocalSymbol parameter, int index) =>
        $"{parameter.Type} {(WinterHost.IsName(parameter.Name) ? parameter.Name : Invariant($"argument{index + 1}"))}";
}
