using Winter.Text;

namespace Winter.Binding;

/// <summary>A kind of expression that brings a double into float code, where a float would do.</summary>
internal enum DoubleSource
{
    /// <summary>An unsuffixed floating-point literal.</summary>
    Literal,

    /// <summary>A constant that is a double only because of such literals, or because it is a <c>real</c>.</summary>
    Constant,

    /// <summary>An integer that is known at compile time, as in <c>sqrt(2)</c>.</summary>
    KnownInteger,

    /// <summary>An integer that widens to a double, as in <c>pow(2.0, i)</c>. As a float it is rounded.</summary>
    Integer,
}

/// <summary>The sources of doubles that are floats in one reading of a body. See <see cref="FloatCode"/>.</summary>
internal sealed class FloatChoice(Dictionary<TextSpan, DoubleSource> chosen)
{
    /// <summary>If everything is chosen, all that has been asked about.</summary>
    public IReadOnlyDictionary<TextSpan, DoubleSource> Chosen => chosen;

    public bool IsEverything { get; private init; }

    public static FloatChoice Everything() => new([]) { IsEverything = true };

    public bool Has(TextSpan span, DoubleSource kind)
    {
        if (IsEverything && span.Source is not null)
        {
            chosen.TryAdd(span, kind);
        }

        return IsEverything || chosen.ContainsKey(span);
    }
}
