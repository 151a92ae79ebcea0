using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using Winter.Ir;
using Winter.Semantics;
using static System.FormattableString;

namespace Winter.Marshalling;

/// <summary>
/// Writes a value as source that gives it back. Functions and opaques have no such source, and are shown in angle
/// brackets. The walk uses no stack, since a list may be very deep.
/// </summary>
internal sealed class LiteralPrinter(bool floatLiteralsAreDouble, int maxLength, CancellationToken cancellation)
{
    /// <summary>A small value whose parts are shared can have a text that no memory would hold.</summary>
    public const int MaxLength = 1 << 24;

    /// <summary>A shorter text is as soon written again as found.</summary>
    private const int MinRemembered = 4096;

    private readonly StringBuilder text = new();
    private readonly Stack<(WinterValue Value, int Next, int Count, int Start, string Close)> open = new();

    /// <summary>Where the text of each large part lies, to be copied if the part is shared.</summary>
    private readonly Dictionary<WinterValue, (int Start, int Length)> written = new(
        EqualityComparer<WinterValue>.Create(
            (a, b) => a!.Symbol == b!.Symbol && a.Leaves.Zip(b.Leaves).All(
                pair => pair.First.Bits == pair.Second.Bits && pair.First.Reference == pair.Second.Reference),
            value => value.Leaves.Aggregate(
                0, (hash, leaf) => HashCode.Combine(hash, leaf.Bits, RuntimeHelpers.GetHashCode(leaf.Reference)))));

    private readonly Dictionary<VArrayType, string> empties = [];
    private int exampleParts;

    public static string Print(
        WinterValue value, bool floatLiteralsAreDouble, int maxLength = MaxLength, CancellationToken stop = default) =>
        new LiteralPrinter(floatLiteralsAreDouble, maxLength, stop).Run(value);

    /// <summary>The namespaces of a type, which its cases share.</summary>
    private static string NamespacesOf(NamedType type) =>
        type.Name[..(type.Name.LastIndexOf("::", StringComparison.Ordinal) is >= 0 and var end ? end + 2 : 0)];

    private static string Escape(int codePoint, char quote) => codePoint switch
    {
        '\n' => @"\n",
        '\r' => @"\r",
        '\t' => @"\t",
        _ when codePoint == quote || codePoint == '\\' => $"\\{(char)codePoint}",
        _ when Rune.TryCreate(codePoint, out var rune) && IsVisible(rune) => rune.ToString(),
        _ => Invariant($"\\u{{{codePoint:X}}}"),
    };

    private static bool IsVisible(Rune rune) => Rune.GetUnicodeCategory(rune) switch
    {
        UnicodeCategory.Control or UnicodeCategory.Format => false,
        UnicodeCategory.PrivateUse or UnicodeCategory.OtherNotAssigned => false,
        _ => rune.Value == ' ' || !Rune.IsWhiteSpace(rune),
    };

    private static string Floating(double value, string digits, string type, string suffix) => value switch
    {
        double.NaN => $"{type}NaN()",
        double.PositiveInfinity or double.NegativeInfinity => $"({(value < 0 ? "-" : "")}1.0{suffix} / 0.0{suffix})",
        _ => WithPoint(digits.Split('E')) + suffix,
    };

    /// <summary>Makes .NET's <c>1E+20</c> into <c>1.0e20</c>.</summary>
    private static string WithPoint(string[] parts) => (parts[0].Contains('.') ? parts[0] : parts[0] + ".0")
        + (parts.Length > 1 ? Invariant($"e{int.Parse(parts[1], CultureInfo.InvariantCulture)}") : "");

    private string Run(WinterValue root)
    {
        Start(root);
        while (text.Length <= maxLength && open.TryPop(out var top))
        {
            cancellation.ThrowIfCancellationRequested();
            if (top.Next == top.Count)
            {
                text.Append(top.Close);
                Remember(top.Value, top.Start);
                continue;
            }

            text.Append(top.Next == 0 ? "" : top.Value.Symbol is RangeType ? ".." : ", ");
            open.Push(top with { Next = top.Next + 1 });
            Start(top.Value[top.Next]);
        }

        return text.Length <= maxLength ? text.ToString()
            : text.ToString(0, maxLength - (maxLength > 0 && char.IsLowSurrogate(text[maxLength]) ? 1 : 0)) + "...";
    }

    private void Remember(WinterValue value, int start)
    {
        if (text.Length - start >= MinRemembered && Array.Exists(value.Leaves, leaf => leaf.Reference is not null))
        {
            written[value] = (start, text.Length - start);
        }
    }

    private void Start(WinterValue value)
    {
        if (written.Count > 0 && written.TryGetValue(value, out var earlier))
        {
            text.Append(text.ToString(earlier.Start, earlier.Length));
            return;
        }

        exampleParts = 0;
        var (start, close) = value.Symbol switch
        {
            PrimitiveType { Kind: PrimitiveKind.String } => (Quote(value), null),
            PrimitiveType primitive => (Scalar(primitive, value.Leaves[0]), null),
            EnumType type => ($"{type.Name}::{value.Case}", null),
            DataType type when value.Count == 0 => (NamespacesOf(type) + value.Case, null),
            DataType type => ($"{NamespacesOf(type)}{value.Case}(", ")"),
            StructType type => ($"{type.Name}(", ")"),
            TupleType { Elements.Count: 1 } => ("[", "]t"),
            TupleType or RangeType => ("(", ")"),
            VArrayType type when value.Count == 0 =>
                (empties[type] = empties.GetValueOrDefault(type) ?? Empty(type, []), null),
            SequenceType type => ("[", Close(type)),
            _ => ($"<{value.Type}>", (string?)null),
        };
        if (close is not null)
        {
            open.Push((value, 0, value.Count, text.Length, close));
        }

        text.Append(start);
    }

    private static string Close(SequenceType type) => type switch { ArrayType => "]a", VectorType => "]v", _ => "]va" };

    private string Quote(WinterValue value)
    {
        var quoted = new StringBuilder("\"");
        foreach (int codePoint in ((int[]?)value.Leaves[1].Reference).AsSpan(0, Math.Min(value.Count, maxLength)))
        {
            cancellation.ThrowIfCancellationRequested();
            quoted.Append(Escape(codePoint, '"'));
        }

        return quoted.Append('"').ToString();
    }

    private string Scalar(PrimitiveType type, Datum datum) => type.Kind switch
    {
        PrimitiveKind.Bool => datum.AsBool ? "true" : "false",
        PrimitiveKind.Char => $"'{Escape((int)datum.Bits, '\'')}'",
        PrimitiveKind.Float => Floating(datum.AsSingle, Invariant($"{datum.AsSingle:R}"), "float", "f"),
        PrimitiveKind.Double =>
            Floating(datum.AsDouble, Invariant($"{datum.AsDouble:R}"), "double", floatLiteralsAreDouble ? "" : "d"),
        PrimitiveKind.Int32 => Invariant($"{datum.AsInt64}"),
        PrimitiveKind.UInt32 => Invariant($"{datum.Bits}u"),
        _ when type.IsUnsigned => Invariant($"{datum.Bits}u{type.Bits}"),
        _ when type.IsInteger => Invariant($"{datum.AsInt64}i{type.Bits}"),
        PrimitiveKind.String => "\"\"",
        _ => $"<{type}>",
    };

    /// <summary>No literal is empty, so an empty varray is written as no copies of some element.</summary>
    private string Empty(VArrayType type, HashSet<TypeSymbol> enclosing) =>
        $"makeVArray({Example(type.Element, enclosing) ?? $"<{type.Element}>"}, 0i64)";

    /// <summary>Source for some value of a type, if there is a short one.</summary>
    private string? Example(TypeSymbol type, HashSet<TypeSymbol> enclosing)
    {
        const int MaxDepth = 16;
        const int MaxExampleParts = 1000;
        if (enclosing.Count == MaxDepth || ++exampleParts > MaxExampleParts || !enclosing.Add(type))
        {
            return null;
        }

        string? example = type switch
        {
            PrimitiveType primitive => Scalar(primitive, default),
            EnumType { Members: [var first, ..] } members => $"{members.Name}::{first.Name}",
            DataType data => data.Cases.OrderBy(dataCase => dataCase.Fields.Count)
                .Select(dataCase => Case(NamespacesOf(data) + dataCase.Name, dataCase.Fields))
                .FirstOrDefault(source => source is not null),
            StructType record => List($"{record.Name}(", Members.Of(type)!, ")"),
            TupleType tuple => List("[", tuple.Elements, "]t"),
            RangeType range => Example(range.Element, enclosing) is { } zero ? $"({zero}..{zero})" : null,
            VArrayType varray => Empty(varray, enclosing),
            FixedSequenceType array => List("[", [array.Element], Invariant($"{Close(array)}{array.Length}")),
            _ => null,
        };
        enclosing.Remove(type);
        return example;

        string? Case(string name, IReadOnlyList<Field> fields) =>
            fields.Count == 0 ? name : List($"{name}(", fields.Select(field => field.Type), ")");

        string? List(string start, IEnumerable<TypeSymbol> members, string close)
        {
            var all = members.Select(member => Example(member, enclosing)).ToList();
            return all.Contains(null) ? null : start + string.Join(", ", all) + close;
        }
    }
}
