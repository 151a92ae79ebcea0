using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>What a request gave: a value, unless one of the diagnostics is an error.</summary>
internal sealed record BindResult<T>(T? Value, IReadOnlyList<Diagnostic> Diagnostics)
    where T : class;

/// <summary>
/// A program, parsed and bound. It never changes: each request binds in a scope of its own, which it alone keeps
/// alive, so many threads may make requests and build on it at once. Bad source gives diagnostics, never an exception.
/// Names may have namespaces, as in <c>geometry::area</c>.
/// </summary>
internal sealed class Compilation
{
    public CompilationOptions Options => throw new NotImplementedException();

    /// <summary>Errors and warnings, in the order of the sources.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics => throw new NotImplementedException();

    public bool HasErrors => throw new NotImplementedException();

    /// <summary>The functions that the sources define and that are not generic, <c>extern</c> ones included.</summary>
    public IReadOnlyList<FunctionSymbol> Functions => throw new NotImplementedException();

    /// <summary>The name and the written signature of each generic function that the sources define.</summary>
    public IReadOnlyList<(string Name, string Signature)> GenericFunctions => throw new NotImplementedException();

    public IReadOnlyList<ConstantSymbol> Constants => throw new NotImplementedException();

    /// <summary>The structs, data types and enums that the sources define and that are not generic.</summary>
    public IReadOnlyList<NamedType> Types => throw new NotImplementedException();

    public static Compilation Create(IReadOnlyList<SourceText> sources, CompilationOptions options) =>
        throw new NotImplementedException();

    /// <summary>The functions of a name that are not generic, in this program and then in those it builds on.</summary>
    public IReadOnlyList<FunctionSymbol> FunctionsNamed(string name) => throw new NotImplementedException();

    /// <summary>The signatures of all the functions of a name, generic ones too, for a report of a mismatch.</summary>
    public IReadOnlyList<string> Candidates(string name) => throw new NotImplementedException();

    /// <summary>
    /// A function with a body, whose parameters have exactly these types, and that does what a call of the name with such
    /// arguments would: it may instantiate a generic or widen a number. Each request makes a new instance.
    /// </summary>
    public BindResult<FunctionSymbol> FindFunction(string name, IReadOnlyList<TypeSymbol> argumentTypes) =>
        throw new NotImplementedException();

    /// <summary>
    /// Binds an expression in the program's scope, as the body of a function that has no parameters. For a call of a named
    /// function the body is a <see cref="BoundCall"/>, and each literal argument is a literal of its parameter's type.
    /// </summary>
    public BindResult<FunctionSymbol> BindExpression(SourceText source, TypeSymbol? expectedType = null) =>
        throw new NotImplementedException();

    /// <summary>The type that some text, such as <c>array&lt;vec3, N&gt;</c>, means in the program's scope.</summary>
    public BindResult<TypeSymbol> BindType(SourceText source) => throw new NotImplementedException();
}
