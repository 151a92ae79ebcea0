using Winter.Binding;
using Winter.Lowering;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Tests.Binding;

/// <summary>Compiles source for the tests of the binder.</summary>
internal static class Bound
{
    public static Compilation Program(string source, CompilationOptions? options = null) =>
        Compilation.Create([new SourceText("main.win", source)], options ?? CompilationOptions.Default);

    public static Compilation Valid(string source, CompilationOptions? options = null)
    {
        var program = Program(source, options);
        Assert.Empty(program.Diagnostics);
        return program;
    }

    /// <summary>The one diagnostic of some source, which must cover exactly the text between « and ».</summary>
    public static Diagnostic Marked(string marked, CompilationOptions? options = null)
    {
        string source = marked.Replace("«", "", StringComparison.Ordinal).Replace("»", "", StringComparison.Ordinal);
        var diagnostic = Assert.Single(Program(source, options).Diagnostics);
        int start = marked.IndexOf('«', StringComparison.Ordinal);
        int end = marked.IndexOf('»', StringComparison.Ordinal) - 1;
        var expected = new TextSpan(new SourceText("main.win", source), start, end).ToLocation();
        Assert.Equal(Extent(expected), Extent(diagnostic.Location));
        return diagnostic;
    }

    /// <summary>The value of a scalar expression in a program's scope.</summary>
    public static BoundLiteral Value(this Compilation program, string expression)
    {
        var result = program.BindExpression(new SourceText("expression", expression));
        Assert.Empty(result.Diagnostics);
        return ConstantEvaluator.Evaluate(result.Value!.Body!, long.MaxValue, long.MaxValue).Literal!;
    }

    private static string Extent(SourceLocation at) => $"{at}-{at.EndLine}:{at.EndColumn}";
}
