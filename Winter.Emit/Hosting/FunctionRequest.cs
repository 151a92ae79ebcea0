using Winter.Diagnostics;
using Winter.Marshalling;
using Winter.Semantics;

namespace Winter.Hosting;

/// <summary>A host's search among the overloads of one name.</summary>
/// <param name="scope">The program.</param>
/// <param name="name">The name.</param>
/// <param name="describe">Says what the host needs, for a report of a mismatch.</param>
internal sealed class FunctionRequest(ProgramScope scope, string name, Func<string> describe)
{
    /// <summary>Enough to try every choice of types for three uniforms that have none.</summary>
    private const int MaxGuesses = 256;

    private readonly IReadOnlyList<FunctionSymbol> concrete = scope.Compilation.FunctionsNamed(name);
    private IReadOnlyList<Diagnostic> causes = [];

    public bool IsDefined => concrete.Count > 0 || Signatures.Count > 0;

    private IReadOnlyList<string> Signatures => field ??= scope.Compilation.Candidates(name);

    /// <summary>The overload that fits best, or else an instance of a generic one if that fits.</summary>
    /// <param name="natural">The types that the first arguments would have by themselves, where they have any.</param>
    /// <param name="fits">Whether the host could use a function.</param>
    public FunctionSymbol? Find(TypeSymbol?[] natural, Func<FunctionSymbol, bool> fits) =>
        Best(natural, fits) ?? (Signatures.Count > concrete.Count ? AsCalled(natural, fits) : null);

    /// <summary>
    /// As <see cref="Find"/>, but further parameters may follow. One whose type is still open takes the first with
    /// which the function compiles and fits: of the <paramref name="likely"/> ones, then real, float, int and bool.
    /// </summary>
    public FunctionSymbol? FindWithUniforms(
        TypeSymbol?[] natural, TypeSymbol?[] likely, Func<FunctionSymbol, bool> fits)
    {
        var found = Find(natural, fits);
        if (found is not null || AsInProgram(natural) is not { } first)
        {
            return found;
        }

        var real = scope.Options.RealIsDouble ? PrimitiveType.Double : PrimitiveType.Float;
        TypeSymbol[] usual = [real, PrimitiveType.Float, PrimitiveType.Int32, PrimitiveType.Bool];
        TypeSymbol[] guesses = [.. (AsInProgram(likely) ?? []).Union(usual)];
        var attempts = scope.Compilation.ParametersAfter(name, first)
            .OrderBy(rest => rest.Length)
            .SelectMany(rest => Completions(first, rest, guesses).Take(MaxGuesses))
            .ToList();

        // Trying the likeliest again leaves its errors as the causes of the failure.
        return attempts.Concat(attempts.Take(1))
            .Select(types => AsCalled(types, fits))
            .FirstOrDefault(function => function is not null);
    }

    /// <summary>The overload that fits best, generic ones aside.</summary>
    public FunctionSymbol? Best(TypeSymbol?[] natural, Func<FunctionSymbol, bool> fits)
    {
        if (concrete is [var only])
        {
            return fits(only) ? only : null;
        }

        // A program's function hides its library's, and comes first.
        var best = concrete.DistinctBy(function => new TupleType(function.Type.Parameters))
            .Where(fits)
            .GroupBy(function => (Likeness(function, natural), -function.Parameters.Count))
            .MaxBy(group => group.Key)
            ?.ToList();
        return best is [var first, _, ..]
            ? throw HostingDiagnostics.Ambiguous(
                first.Span, name, describe(), best.Select(function => function.ToString()))
            : best?[0];
    }

    /// <summary>
    /// What a call in the program would do with such arguments. It may widen them, or use a built-in.
    /// </summary>
    public FunctionSymbol? AsCalled(TypeSymbol?[] natural, Func<FunctionSymbol, bool> fits)
    {
        if (AsInProgram(natural) is not { } types)
        {
            return null;
        }

        var (function, diagnostics) = scope.Compilation.FindFunction(name, types);
        causes = Signatures.Count > concrete.Count ? diagnostics : [];
        return function is not null && fits(function) ? scope.Admit(function) : null;
    }

    /// <summary>Why nothing was found.</summary>
    public WinterCompileException Failure()
    {
        var program = scope.Compilation;
        return IsDefined
            ? HostingDiagnostics.Mismatch(
                concrete is [var first, ..] ? first.Span : scope.Start, name, describe(), WithResults(), causes)
            : HostingDiagnostics.NoSuchFunction(
                scope.Start,
                name,
                program.Functions.Select(f => f.Name).Concat(program.GenericFunctions.Select(f => f.Name)));
    }

    /// <summary>Each way to put guesses for the missing types, with the last of them changing fastest.</summary>
    private static IEnumerable<TypeSymbol[]> Completions(TypeSymbol[] first, TypeSymbol?[] rest, TypeSymbol[] guesses)
    {
        for (int number = 0; ; number++)
        {
            var (filled, digits) = (new TypeSymbol[rest.Length], number);
            for (int i = rest.Length - 1; i >= 0; i--)
            {
                filled[i] = rest[i] ?? guesses[digits % guesses.Length];
                digits /= rest[i] is null ? guesses.Length : 1;
            }

            if (digits > 0)
            {
                yield break;
            }

            yield return [.. first, .. filled];
        }
    }

    /// <summary>
    /// The types, if none is missing. A struct or an enum of .NET's stands for the program's own of that name.
    /// </summary>
    private TypeSymbol[]? AsInProgram(TypeSymbol?[] natural) =>
        Array.Exists(natural, type => type is null) ? null : [.. natural.Select(type => AsInProgram(type!))];

    private TypeSymbol AsInProgram(TypeSymbol type) => type switch
    {
        NamedType named when NaturalTypes.OriginOf(named) is { } clrType => scope.Compilation.Lineage
            .SelectMany(program => program.Types)
            .FirstOrDefault(
                own => own.Name == named.Name && Marshallers.For(own, clrType, Direction.ToWinter) is not null) ?? type,
        VArrayType varray => new VArrayType(AsInProgram(varray.Element)),
        _ => type,
    };

    /// <summary>The signatures, with the results that were left to be inferred.</summary>
    private string[] WithResults()
    {
        var generic = scope.Compilation.Lineage.SelectMany(program => program.GenericFunctions)
            .Where(f => f.Name == name);
        string[] all = [.. concrete.Select(function => function.ToString()), .. generic.Select(f => f.Signature)];
        return all.Length == Signatures.Count ? all : [.. Signatures];
    }

    /// <summary>
    /// A parameter of the very type is better than one of its name, which is better than any other that matches.
    /// </summary>
    private static int Likeness(FunctionSymbol function, TypeSymbol?[] natural) =>
        function.Type.Parameters.Zip(natural, Likeness).Sum();

    private static int Likeness(TypeSymbol parameter, TypeSymbol? natural) =>
        parameter == natural ? 3
        : parameter is NamedType named && ClrLayout.AreAlike(named.Name, (natural as NamedType)?.Name) ? 2
        : parameter == PrimitiveType.Opaque ? 0
        : 1;
}
