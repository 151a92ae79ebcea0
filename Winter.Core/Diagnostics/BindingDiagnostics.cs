using Winter.Text;

namespace Winter.Diagnostics;

/// <summary>For a name that was not found: one that may have been meant, or else a note on what to do.</summary>
internal readonly record struct Hint(string? Name, string? Advice = null, string? Import = null)
{
    public static Hint OfImport(string path, object what) => new(null, $"`import \"{path}\"` defines {what}", path);
}

/// <summary>A generic parameter, the type that it would have, and the class that lacks that type.</summary>
internal sealed record ClassViolation(string Parameter, object Type, object Class, string Definition, TextSpan Span)
{
    public override string ToString() => $"{Parameter} must be in the class `{Class}`, but is {Type}";
}

/// <summary>
/// The diagnostics of binding, W2xxx. A type or a piece of syntax is passed as an object that prints itself.
/// </summary>
internal static class BindingDiagnostics
{
    /// <summary>A longer list of overloads is more noise than help.</summary>
    private const int MaxCandidates = 12;

    // Names and definitions.

    public static void UnknownName(this DiagnosticBag bag, TextSpan span, string name, Hint hint) =>
        bag.Hinted("W2001", span, $"`{name}` is not defined", hint);

    public static void UnknownFunction(this DiagnosticBag bag, TextSpan span, string name, Hint hint) =>
        bag.Hinted("W2002", span, $"there is no function named `{name}`", hint);

    public static void UnknownType(this DiagnosticBag bag, TextSpan span, string name, Hint hint) =>
        bag.Hinted("W2003", span, $"there is no type named `{name}`", hint);

    public static void NoSuchMember(
        this DiagnosticBag bag, TextSpan span, object type, string kind, string name, Hint hint) =>
        bag.Hinted("W2004", span, $"{type} has no {kind} `{name}`", hint);

    public static void AlreadyDefined(this DiagnosticBag bag, TextSpan span, string what, TextSpan earlier) =>
        bag.Error("W2005", span, $"{what} is already defined", Note("the first definition is here", earlier));

    public static void ReadsItself(this DiagnosticBag bag, TextSpan span, string name, bool isCalled) => bag.Error(
        "W2006",
        span,
        $"`{name}` is used in its own definition, and has no earlier value",
        Notes(isCalled ? "a function that calls itself is defined with `def`" : null));

    public static void TypeIsNotValue(this DiagnosticBag bag, TextSpan span, string name, string? advice) =>
        bag.Error("W2007", span, $"`{name}` is a type, but a value is needed here", Notes(advice));

    public static void CircularConstant(
        this DiagnosticBag bag, TextSpan span, string name, IReadOnlyList<string> cycle) =>
        bag.Error(
            "W2008", span, $"the constant `{name}` depends on itself", Notes(cycle.Count > 2 ? Chain(cycle) : null));

    public static void AmbiguousCase(this DiagnosticBag bag, TextSpan span, string name, IEnumerable<string> cases) =>
        bag.Error("W2009", span, $"`{name}` is ambiguous; write {string.Join(" or ", cases)}");

    public static void NoConstantToOverride(this DiagnosticBag bag, TextSpan span, string name, string? suggestion) =>
        bag.Error("W2010", span, $"the program has no constant `{name}` to set{Meant(suggestion)}");

    public static void CannotImport(this DiagnosticBag bag, TextSpan span, string path, string reason) =>
        bag.Error("W2011", span, $"cannot import \"{path}\": {reason}");

    public static void ImportCycle(this DiagnosticBag bag, TextSpan span, IReadOnlyList<string> files) =>
        bag.Error("W2012", span, $"the imports form a cycle: {Chain(files)}");

    public static void GenericExtern(this DiagnosticBag bag, TextSpan span, string name) =>
        bag.Error("W2013", span, $"the extern function `{name}` cannot be generic; give each parameter a type");

    public static void ExternMismatch(this DiagnosticBag bag, TextSpan span, string declared, string supplied) =>
        bag.Error("W2014", span, $"this declares {declared}, but the host supplies {supplied}");

    public static void AmbiguousField(
        this DiagnosticBag bag, TextSpan span, string name, params (string Name, TextSpan Span)[] owners) => bag.Error(
        "W2015",
        span,
        $"`{name}` is ambiguous; write {string.Join(" or ", owners.Select(owner => $"`{owner.Name}.{name}`"))}",
        [.. owners.Select(owner => Note($"this `use` supplies `{name}`", owner.Span))]);

    public static void UnknownClass(this DiagnosticBag bag, TextSpan span, string name, Hint hint) =>
        bag.Hinted("W2016", span, $"there is no class named `{name}`", hint);

    // Types.

    public static void TypeMismatch(
        this DiagnosticBag bag, TextSpan span, object expected, object found, string? advice) =>
        bag.Error("W2101", span, $"expected {expected}, but found {found}", Notes(advice));

    public static void NoCommonType(
        this DiagnosticBag bag,
        TextSpan span,
        string role,
        object type,
        object other,
        TextSpan otherSpan,
        string? advice) => bag.Error(
        "W2102",
        span,
        $"the {role} must have one type, but this is {type} and another is {other}",
        [Note($"this is {other}", otherSpan), .. Notes(advice)]);

    public static void DoesNotFit(
        this DiagnosticBag bag, TextSpan span, object value, object type, string? advice = null) =>
        bag.Error("W2103", span, FormattableString.Invariant($"{value} does not fit in {type}"), Notes(advice));

    public static void NotExact(this DiagnosticBag bag, TextSpan span, Int128 value, object type) => bag.Error(
        "W2104",
        span,
        FormattableString.Invariant($"{value} has no exact value as a {type}"),
        Note("toFloat and toDouble round it"));

    public static void WrongTypeArgumentCount(
        this DiagnosticBag bag, TextSpan span, string name, int expected, int given) =>
        bag.Error("W2105", span, $"`{name}` takes {Count(expected, "type argument")}, but has {given}");

    public static void MalformedType(this DiagnosticBag bag, TextSpan span, string name, string example) =>
        bag.Error("W2106", span, $"this is not a valid {name} type; one is written like {example}");

    public static void BadLength(this DiagnosticBag bag, TextSpan span, string kind, Int128 length, int limit) =>
        bag.Error(
            "W2107", span, FormattableString.Invariant($"{kind} must have from 1 to {limit} elements, not {length}"));

    public static void VectorOfNonNumbers(this DiagnosticBag bag, TextSpan span, object element) =>
        bag.Error("W2108", span, $"a vector holds numbers, not {element}", Note("an array can hold any type"));

    public static void SizeIsNotType(this DiagnosticBag bag, TextSpan span, object name) =>
        bag.Error("W2109", span, $"`{name}` stands for a length, but a type is needed here");

    public static void CircularType(this DiagnosticBag bag, TextSpan span, string name) =>
        bag.Error("W2110", span, $"the type `{name}` is defined in terms of itself");

    public static void StructContainsItself(this DiagnosticBag bag, TextSpan span, string name) => bag.Error(
        "W2111",
        span,
        $"the struct `{name}` contains itself",
        Note("only a data type can be recursive, as in `data List = Nil | Cons(int head, List tail)`"));

    public static void CannotDestructure(this DiagnosticBag bag, TextSpan span, object type, int count) =>
        bag.Error("W2112", span, $"expected a tuple of {Count(count, "element")}, but found {type}");

    public static void CannotInferReturnType(this DiagnosticBag bag, TextSpan span, string name) =>
        bag.Error(
            "W2113",
            span,
            $"the return type of the recursive function `{name}` cannot be inferred; write it before the `:`");

    public static void CannotInferGeneric(
        this DiagnosticBag bag, TextSpan span, string parameter, string name) => bag.Error(
        "W2114",
        span,
        $"nothing here says what {parameter} is in `{name}`",
        Note("write the type of the variable, parameter or result that it goes to"));

    public static void CannotInferState(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W2115", span, "the type of the loop's state cannot be inferred from where it starts; write it");

    public static void NothingToUse(this DiagnosticBag bag, TextSpan span, string name, object type) =>
        bag.Error("W2130", span, $"`use` needs a struct or a vector, but `{name}` is {type}");

    public static void NoBaseType(this DiagnosticBag bag, TextSpan span, object type) =>
        bag.Error("W2131", span, $"`baseof` needs a collection, a range or an enum, but this is {type}");

    public static void TypeOfUntypedParameter(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W2132", span, "this type depends on a parameter of the lambda that has none; write that one's type");

    public static void ClassIsNotType(this DiagnosticBag bag, TextSpan span, string name) => bag.Error(
        "W2133",
        span,
        $"`{name}` is a class, but a type is needed here",
        Note($"a class stands before a generic parameter, as in `def f<{name} T>(T x)`"));

    public static void TypeOutsideClass(this DiagnosticBag bag, TextSpan span, ClassViolation violation) =>
        bag.Error("W2134", span, violation.ToString(), Note(violation.Definition, violation.Span));

    // Calls and operators.

    public static void NoOverloadFits(
        this DiagnosticBag bag,
        TextSpan span,
        object call,
        IEnumerable<(string, TextSpan)> candidates,
        Hint hint = default) =>
        bag.Hinted("W2201", span, $"no function matches the call {call}", hint, Candidates(candidates));

    public static void AmbiguousCall(
        this DiagnosticBag bag, TextSpan span, object call, IEnumerable<(string, TextSpan)> candidates) =>
        bag.Error("W2202", span, $"the call {call} is ambiguous", Candidates(candidates));

    public static void WrongArgumentCount(
        this DiagnosticBag bag,
        TextSpan span,
        string function,
        int expected,
        int given,
        params IEnumerable<(string, TextSpan)> candidates) =>
        bag.Error(
            "W2203",
            span,
            $"{function} takes {Count(expected, "argument")}, but is given {given}",
            Candidates(candidates));

    public static void NotCallable(this DiagnosticBag bag, TextSpan span, object type, string? advice) =>
        bag.Error("W2204", span, $"this is {type}, not a function, so it cannot be called", Notes(advice));

    public static void NoSuchOperator(
        this DiagnosticBag bag,
        TextSpan span,
        string symbol,
        IEnumerable<string> types,
        Hint hint,
        IEnumerable<(string, TextSpan)> candidates) =>
        bag.Hinted(
            "W2205",
            span,
            $"`{symbol}` is not defined for {string.Join(" and ", types)}",
            hint,
            Candidates(candidates));

    public static void CannotIndex(this DiagnosticBag bag, TextSpan span, object type, string index) =>
        bag.Error("W2206", span, $"{type} cannot be indexed by {index}");

    public static void CallOutsideClass(
        this DiagnosticBag bag,
        TextSpan span,
        object call,
        ClassViolation violation,
        IEnumerable<(string, TextSpan)> candidates) =>
        bag.Error(
            "W2207",
            span,
            $"no function matches the call {call}: {violation}",
            [Note(violation.Definition, violation.Span), .. Candidates(candidates)]);

    /// <summary>
    /// Takes the place of an error inside the library, as when a program's own type lacks an operator. The cause is
    /// left out if it speaks of a private function.
    /// </summary>
    public static Diagnostic LibraryRefuses(TextSpan span, object call, Diagnostic cause) => new(
        cause.Severity,
        "W2208",
        $"the library cannot compute {call}",
        span.ToLocation(),
        Notes(cause.Message.Contains(" _", StringComparison.Ordinal) ? null : $"that is because {cause.Message}"));

    /// <summary>Adds the error of one argument, with the function that it was meant for.</summary>
    public static void AddInCallOf(
        this DiagnosticBag bag, Diagnostic error, string signature, TextSpan definition) =>
        bag.Add(error.WithNotes([Note($"in a call of {signature}", definition)]));

    // Values at compile time.

    public static void DivisionByZero(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W2301", span, "division by zero");

    public static void IndexOutOfRange(
        this DiagnosticBag bag, TextSpan span, Int128 index, object type, int length) => bag.Error(
        "W2302",
        span,
        FormattableString.Invariant(
            $"index {index} is out of range for {type}, whose indices run from 0 to {length - 1}"));

    public static void NotKnownAtCompileTime(this DiagnosticBag bag, TextSpan span, string role) =>
        bag.Error("W2303", span, $"{role} must be a constant, known at compile time");

    public static void ConstantFaults(
        this DiagnosticBag bag, TextSpan span, string name, string fault, TextSpan faultSpan) =>
        bag.Error(
            "W2304", span, $"the constant `{name}` cannot be computed: {fault}", Note("the fault is here", faultSpan));

    // Patterns.

    public static void MatchNotExhaustive(this DiagnosticBag bag, TextSpan span, string missing) =>
        bag.Error(
            "W2401",
            span,
            $"the match is not exhaustive: {(missing == "_" ? "it needs an `else` arm" : $"no arm fits {missing}")}");

    public static void WrongFieldCount(this DiagnosticBag bag, TextSpan span, string name, int expected, int given) =>
        bag.Error("W2402", span, $"`{name}` has {Count(expected, "field")}, but the pattern has {given}");

    public static void NotAPattern(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W2403", span, "a constant in a pattern must be a bool, a number, a char, a string or a member");

    // Limits.

    public static void TooManyInstances(this DiagnosticBag bag, TextSpan span, string name, int limit) => bag.Error(
        "W2501",
        span,
        $"instantiating `{name}` passes the limit of {limit} generic instances",
        Note("a generic that calls itself with ever new types never ends"));

    public static void TypeTooLarge(this DiagnosticBag bag, TextSpan span, int depth, int weight) => bag.Error(
        "W2502",
        span,
        $"a type here passes the limit of {depth} levels of nesting or {weight} parts",
        Note("this comes of types that are built from each other over and over, as by a generic that never ends"));

    public static void ConstantOverBudget(
        this DiagnosticBag bag, TextSpan span, string what, long steps, long bytes, int timesInAll) => bag.Error(
        "W2503",
        span,
        $"computing {what} at compile time passes the limit of {steps} steps or {bytes} bytes for one value, "
            + $"or of {timesInAll} times that for all");

    public static void MatchTooComplex(this DiagnosticBag bag, TextSpan span) =>
        bag.Error("W2504", span, "this match has too many combinations to check; split it into smaller ones");

    public static void ImportsTooDeep(this DiagnosticBag bag, TextSpan span, int limit) =>
        bag.Error("W2505", span, $"imports nest deeper than the limit of {limit}");

    // Warnings.

    public static void UnreachableArm(this DiagnosticBag bag, TextSpan span) =>
        bag.Warning("W2901", span, "this arm is unreachable: the arms before it fit every value that it would");

    public static void InequalityIgnoresOverload(this DiagnosticBag bag, TextSpan span, object type) =>
        bag.Warning("W2902", span, $"`!=` compares the members of {type}, and does not use op_eq; define op_neq too");

    public static void PatternAlwaysFits(this DiagnosticBag bag, TextSpan span) =>
        bag.Warning("W2901", span, "this pattern fits every value, so the `else` is unreachable; a `let` would do");

    /// <summary>Of what was found with unknown types, only a name that is not defined is sure to be wrong.</summary>
    public static Diagnostic? InUnusedGeneric(Diagnostic found) => found.Code is "W2001" or "W2002" or "W2003"
        ? new Diagnostic(
            DiagnosticSeverity.Warning,
            "W2930",
            found.Message,
            found.Location,
            [.. found.Notes, Note("this will be an error once the generic function is used")])
        {
            Fixes = found.Fixes,
        }
        : null;

    private static void Hinted(
        this DiagnosticBag bag, string code, TextSpan span, string message, Hint hint, params DiagnosticNote[] notes)
    {
        DiagnosticFix?[] fixes =
        [
            hint.Import is { } path && span.Source is { } source ? DiagnosticFix.AddImport(source, path) : null,
            hint.Name is { } name ? DiagnosticFix.Replace(span, name) : null,
        ];
        bag.Add(new Diagnostic(
            DiagnosticSeverity.Error, code, message + Meant(hint.Name), span.ToLocation(),
            [.. notes, .. Notes(hint.Advice)])
        {
            Fixes = [.. fixes.OfType<DiagnosticFix>()],
        });
    }

    private static string Meant(string? suggestion) => suggestion is null ? "" : $"; did you mean `{suggestion}`?";

    private static string Count(int count, string noun) => count == 1 ? $"1 {noun}" : $"{count} {noun}s";

    private static string Chain(IReadOnlyList<string> links) =>
        string.Join(" -> ", links.Count > MaxCandidates ? [.. links.Take(MaxCandidates / 2), "...", links[^1]] : links);

    private static DiagnosticNote Note(string message, TextSpan span = default) =>
        new(message, span.Source is null ? null : span.ToLocation());

    private static DiagnosticNote[] Notes(string? message) => message is null ? [] : [Note(message)];

    private static DiagnosticNote[] Candidates(IEnumerable<(string Signature, TextSpan Span)> candidates)
    {
        var all = candidates.ToList();
        var shown = all
            .Take(MaxCandidates)
            .Select(candidate => Note($"candidate: {candidate.Signature}", candidate.Span));
        return [.. shown, .. Notes(all.Count > MaxCandidates ? $"and {all.Count - MaxCandidates} more" : null)];
    }
}
