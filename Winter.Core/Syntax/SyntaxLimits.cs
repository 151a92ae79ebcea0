namespace Winter.Syntax;

/// <summary>What the parser refuses, so that no source can hold up its host.</summary>
/// <param name="MaxSourceLength">The most characters in one source.</param>
/// <param name="MaxNestingDepth">How deeply expressions, types, patterns and namespaces may nest.</param>
internal sealed record SyntaxLimits(
    int MaxSourceLength = SyntaxLimits.DefaultSourceLength, int MaxNestingDepth = SyntaxLimits.DefaultNestingDepth)
{
    /// <summary>Room for large generated tables, while the time and memory of parsing stay modest.</summary>
    public const int DefaultSourceLength = 4 << 20;

    /// <summary>Far more than people write, and little enough that a walk of the tree stays cheap.</summary>
    public const int DefaultNestingDepth = 256;

    public static SyntaxLimits Default { get; } = new();
}
