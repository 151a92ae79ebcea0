using System.Globalization;
using System.Reflection;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Winter.Tests.Testing;

namespace Winter.Tests.Hosting;

/// <summary>
/// Compiles each C# block of the pages on embedding as a program of its own, against the public API, and runs it. A
/// comment after <c>Console.WriteLine</c> is what that line must print.
/// </summary>
public sealed partial class ManualTests
{
    private const string Preamble = """
        global using System;
        global using System.Collections.Generic;
        global using System.Linq;
        global using System.Threading;
        global using Winter;

        public static class Console
        {
            public static List<object?> Lines = [];
            public static void WriteLine(object? line) => Lines.Add(line);
        }
        """;

    private static readonly string[] Pages = ["README.md", "embedding.md", "formulas.md", "kernels.md", "gpu.md"];

    private static readonly Lazy<CSharpCompilation> Empty = new(() => CSharpCompilation.Create(
        "Snippet",
        [CSharpSyntaxTree.ParseText(Preamble)],
        ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Referenced().IsMatch(Path.GetFileNameWithoutExtension(path)))
            .Select(path => MetadataReference.CreateFromFile(path)),
        new CSharpCompilationOptions(
            OutputKind.ConsoleApplication, nullableContextOptions: NullableContextOptions.Enable)));

    public static TheoryData<string, int> Blocks()
    {
        var blocks = new TheoryData<string, int>();
        foreach (var block in Manual.Snippets("csharp").Where(block => Pages.Contains(block.Page)))
        {
            blocks.Add(block.Page, block.Line);
        }

        return blocks;
    }

    [Theory]
    [MemberData(nameof(Blocks))]
    public void PrintsWhatItsCommentsSay(string page, int line)
    {
        string code = Manual.Snippets("csharp").Single(block => block.Page == page && block.Line == line).Text;
        using var image = new MemoryStream();
        var result = Empty.Value.AddSyntaxTrees(CSharpSyntaxTree.ParseText(code)).Emit(image);
        Assert.DoesNotContain(
            result.Diagnostics, problem => problem.Severity >= Microsoft.CodeAnalysis.DiagnosticSeverity.Warning);

        var assembly = Assembly.Load(image.ToArray());
        assembly.EntryPoint!.Invoke(null, [Array.Empty<string>()]);

        var printed = (List<object?>)assembly.GetType("Console")!.GetField("Lines")!.GetValue(null)!;
        Assert.Equal(
            Promise().Matches(code).Select(match => match.Groups["text"].Value.Trim()),
            printed.Select(value => Convert.ToString(value, CultureInfo.InvariantCulture)));
    }

    [GeneratedRegex(@"Console\.WriteLine\(.*\);\s*// (?<text>.*)")]
    private static partial Regex Promise();

    [GeneratedRegex(
        @"^(Winter\.(Core|Emit|Gpu)|System\.(Private\.CoreLib|Runtime|Collections|Linq|Memory|Numerics.*))$")]
    private static partial Regex Referenced();
}
