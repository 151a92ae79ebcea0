using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Winter.Tests;

/// <summary>A folder uses only those before it in its project's list, so there is no cycle between folders.</summary>
public sealed class LayeringTests
{
    [Theory]
    [InlineData("Winter.Core", "Text Diagnostics Syntax Ir Interpretation Passes Semantics Lowering Library Binding")]
    [InlineData(
        "Winter.Emit", "Runtime Il Scalar Simd Marshalling Kernels Hosting Testing Interactive Analysis Formulas")]
    public void EachFolderUsesOnlyThoseBeforeIt(string project, string folders)
    {
        List<string> order = [.. folders.Split(' ')];
        var files = Read(project);

        var upward =
            from user in files
            from used in files
            where order.IndexOf(used.Folder) > order.IndexOf(user.Folder) && user.Uses(used)
            select $"{user.Path} uses {used.Path}";

        Assert.Equal(order.Order(), files.Select(file => file.Folder).Distinct().Order());
        Assert.Empty(upward);
    }

    [Theory]
    [InlineData("using Winter.Upper; namespace Winter.Lower; class A;", "Winter.Upper", true)]
    [InlineData("namespace Winter.Lower; class A : Upper.B;", "Winter.Upper", true)]
    [InlineData("namespace Winter.Lower; class A : B;", "Winter", true)]
    [InlineData("namespace Winter.Lower; class A { int B; }", "Winter.Upper", false)]
    [InlineData("namespace Winter.Lower; /* B */ class A;", "Winter", false)]
    public void AUseIsFoundHoweverItIsSpelled(string user, string namespaceOfB, bool isUse)
    {
        var used = new SourceFile("Upper/B.cs", $"namespace {namespaceOfB}; class B;");

        Assert.Equal(isUse, new SourceFile("Lower/A.cs", user).Uses(used));
    }

    private static List<SourceFile> Read(string project)
    {
        string root = Path.Combine(AppContext.BaseDirectory, "Sources", project);
        var paths = Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories);
        return [.. paths.Select(path => new SourceFile(Path.GetRelativePath(root, path), File.ReadAllText(path)))];
    }

    private sealed class SourceFile
    {
        /// <summary>The public types share this namespace whatever their folder, and every file sees it.</summary>
        private const string PublicNamespace = "Winter";

        private readonly string ownNamespace;
        private readonly string[] types;
        private readonly HashSet<string> names;
        private readonly HashSet<string> qualifiedNames;

        public SourceFile(string path, string text)
        {
            Path = path;
            var nodes = CSharpSyntaxTree.ParseText(text).GetRoot().DescendantNodes().ToList();
            var declaration = nodes.OfType<BaseNamespaceDeclarationSyntax>().Single();
            ownNamespace = declaration.Name.ToString();
            types = [.. declaration.Members.SelectMany(DeclaredName)];
            names = [.. nodes.OfType<SimpleNameSyntax>().Select(name => name.Identifier.Text)];
            qualifiedNames = [.. nodes.Where(IsQualifiedName).Select(name => name.ToString())];
            qualifiedNames.Remove(ownNamespace);
        }

        public string Path { get; }

        public string Folder => Path.Split('/', '\\')[0];

        public bool Uses(SourceFile other)
        {
            if (other.ownNamespace == PublicNamespace || other.ownNamespace == ownNamespace)
            {
                return names.Overlaps(other.types);
            }

            return qualifiedNames.Contains(other.ownNamespace)
                || qualifiedNames.Overlaps(other.types.Select(type => $"{other.Folder}.{type}"));
        }

        private static IEnumerable<string> DeclaredName(MemberDeclarationSyntax type) => type.ChildTokens()
            .Where(token => token.IsKind(SyntaxKind.IdentifierToken))
            .Select(token => token.Text);

        private static bool IsQualifiedName(SyntaxNode node) =>
            node is QualifiedNameSyntax or MemberAccessExpressionSyntax { Expression: IdentifierNameSyntax };
    }
}
