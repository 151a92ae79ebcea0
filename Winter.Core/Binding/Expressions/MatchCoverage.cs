using System.Globalization;
using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

/// <summary>
/// Finds the arms that can be reached, and a value that none fits. It splits the values by the first part that is still
/// to be looked at, keeping for each kind the arms that could fit it, until an arm needs nothing more or none is left.
/// </summary>
internal sealed class MatchCoverage(bool omitsWideMembers)
{
    /// <summary>
    /// Coverage is NP-hard. Real matches take thousands of steps, and this many take a fraction of a second.
    /// </summary>
    public const int MaxSteps = 2_000_000;

    private static readonly BoundAnyPattern Any = new(null);

    private readonly SortedSet<int> reached = [];
    private int steps;
    private bool hasMetWideMembers;

    /// <summary>The arms that can be reached, in order, or null if the match has an error.</summary>
    public static SortedSet<int>? Check(
        MatchExpression syntax, TypeSymbol type, BoundPattern[] patterns, Scope scope, out bool omitsWideMembers)
    {
        List<Row> rows = [.. patterns.Select((pattern, arm) => new Row(arm, new(pattern, null)))];
        var coverage = new MatchCoverage(omitsWideMembers: false);
        var missing = coverage.Split(new(type, null), rows);
        omitsWideMembers = missing is not null && coverage.hasMetWideMembers;
        missing = omitsWideMembers ? new MatchCoverage(omitsWideMembers).Split(new(type, null), rows) : missing;
        var head = syntax.Span with { End = syntax.Subject.Span.End };
        if (coverage.steps > MaxSteps)
        {
            scope.Report.MatchTooComplex(head);
            return null;
        }

        // Patterns that differ only in what they ask of a hole look alike here.
        var unreached = syntax.Arms.Where((_, index) => !type.HasHoles && !coverage.reached.Contains(index));
        foreach (var arm in unreached)
        {
            if (syntax.IsIfLet)
            {
                scope.Report.PatternAlwaysFits(syntax.Arms[0].Pattern.Span);
            }
            else
            {
                scope.Report.UnreachableArm(arm.Pattern.Span);
            }
        }

        if (missing is not null)
        {
            scope.Report.MatchNotExhaustive(head, missing.Peek());
        }

        return missing is null ? coverage.reached : null;
    }

    /// <summary>Every kind of value of a type, or null if there are too many to list.</summary>
    private static IEnumerable<object>? AllKinds(TypeSymbol type) => type switch
    {
        DataType data => Enumerable.Range(0, data.Cases.Count).Select(index => (object)(long)index),
        EnumType members => members.Members.Select(member => (object)member.Bits),
        TupleType or StructType => [0L],
        PrimitiveType { Kind: PrimitiveKind.Bool } => [0L, 1L],
        PrimitiveType { Bits: 8 } small => Enumerable.Range(0, 256).Select(value => (object)(long)small.Wrap(value)),
        _ => null,
    };

    /// <summary>Equal for patterns that test the same thing, and null for one that tests nothing.</summary>
    private static object? Kind(BoundPattern pattern) => pattern switch
    {
        BoundMembersPattern members => (long)members.Case,
        BoundLiteralPattern { Value: BoundLiteral literal } =>
            literal.Type.IsFloating() && literal.Floating == 0 ? 0 : literal.Bits,
        BoundLiteralPattern { Value: BoundString text } => string.Join(',', text.CodePoints),
        _ => null,
    };

    private static IReadOnlyList<TypeSymbol> Members(TypeSymbol type, object kind) => type switch
    {
        DataType or StructType => [.. type.FieldsOf((int)(long)kind).Select(field => field.Type)],
        TupleType tuple => tuple.Elements,
        _ => [],
    };

    private static string Spell(TypeSymbol type, object kind, string[] members)
    {
        string inside = members.Length == 0 ? "" : $"({string.Join(", ", members)})";
        return (type, kind) switch
        {
            (DataType data, long index) => data.Cases[(int)index].Name + inside,
            (EnumType named, long value) => $"{named.Name}::{named.NameOf(value)}",
            (StructType named, _) => named.Name + inside,
            (TupleType, _) => inside,
            (PrimitiveType { Kind: PrimitiveKind.Bool }, long value) => value == 0 ? "false" : "true",
            (PrimitiveType { IsInteger: true }, long value) => value.ToString(CultureInfo.InvariantCulture),
            _ => "_",
        };
    }

    private static Link<T>? Prepend<T>(IEnumerable<T> items, Link<T>? rest) =>
        items.Reverse().Aggregate(rest, (tail, item) => new Link<T>(item, tail));

    /// <summary>
    /// Gives a pattern for each column that together no row fits, the first on top, or null if there are none.
    /// </summary>
    private Stack<string>? Split(Link<TypeSymbol>? columns, List<Row> rows)
    {
        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack(rows, inner => Split(columns, inner));
        }

        steps += rows.Count + 1;
        if (steps > MaxSteps)
        {
            return null;
        }

        if (rows.Count == 0)
        {
            return new Stack<string>(Enumerable.Repeat("_", columns?.Count ?? 0));
        }

        if (rows[0].FitsAll)
        {
            reached.Add(rows[0].Arm);
            return null;
        }

        var type = columns!.Head;
        var (byKind, others) = Group(rows);
        Stack<string>? missing = null;
        var all = AllKinds(type);
        if (type is EnumType { HasWideMembers: true } wide)
        {
            hasMetWideMembers = true;
            all = all!.Where(kind => !(omitsWideMembers && wide.IsWide((long)kind)));
        }

        if (all is null || all.Any(kind => !byKind.ContainsKey(kind)))
        {
            missing = Split(columns.Tail, [.. others.Select(row => row.Open(0))]);
            object? absent = byKind.Count == 0 ? null : all?.First(kind => !byKind.ContainsKey(kind));
            missing?.Push(absent is null ? "_" : Spell(type, absent, [.. Members(type, absent).Select(_ => "_")]));
        }

        foreach (var (kind, fitting) in byKind)
        {
            var members = Members(type, kind);
            var inner = Split(Prepend(members, columns.Tail), [.. fitting.Select(row => row.Open(members.Count))]);
            inner?.Push(Spell(type, kind, [.. members.Select(_ => inner.Pop())]));
            missing ??= inner;
        }

        return missing;
    }

    /// <summary>
    /// For each kind of value that some row asks for, the rows that could fit it; and the rows that fit any.
    /// </summary>
    private (Dictionary<object, List<Row>> ByKind, List<Row> Others) Group(List<Row> rows)
    {
        Dictionary<object, List<Row>> byKind = [];
        List<Row> others = [];
        foreach (var row in rows.TakeWhile(_ => steps <= MaxSteps))
        {
            if (Kind(row.Patterns!.Head) is { } kind)
            {
                steps += others.Count;
                (byKind[kind] = byKind.GetValueOrDefault(kind) ?? [.. others]).Add(row);
                continue;
            }

            steps += byKind.Count;
            others.Add(row);
            foreach (var fitting in byKind.Values)
            {
                fitting.Add(row);
            }
        }

        return (byKind, others);
    }

    private sealed class Link<T>(T head, Link<T>? tail)
    {
        public T Head { get; } = head;

        public Link<T>? Tail { get; } = tail;

        public int Count { get; } = 1 + (tail?.Count ?? 0);

        /// <summary>In a list of patterns, whether none of them tests anything.</summary>
        public bool IsAllAny { get; } = head is BoundAnyPattern && (tail?.IsAllAny ?? true);
    }

    /// <summary>What an arm still asks of the parts that have not been looked at.</summary>
    private readonly record struct Row(int Arm, Link<BoundPattern>? Patterns)
    {
        public bool FitsAll => Patterns?.IsAllAny ?? true;

        /// <summary>Replaces the first pattern by those for its members.</summary>
        public Row Open(int members) => this with
        {
            Patterns = Prepend(
                (Patterns!.Head as BoundMembersPattern)?.Members ?? Enumerable.Repeat<BoundPattern>(Any, members),
                Patterns.Tail),
        };
    }
}
