namespace Winter.Runtime;

/// <summary>A function value at run time.</summary>
internal class Closure(Delegate code)
{
    /// <summary>A <see cref="ClosureCode{TArguments, TResults}"/>.</summary>
    public readonly Delegate Code = code;
}

/// <summary>A function value with the bundle that it captured.</summary>
internal sealed class Closure<TCaptures>(Delegate code, TCaptures captures) : Closure(code)
{
    public readonly TCaptures Captures = captures;
}
