namespace Winter.Runtime;

/// <summary>The code of a closure. The arguments and the results are each one bundle.</summary>
internal delegate TResults ClosureCode<TArguments, TResults>(Closure self, ref RunState state, TArguments arguments);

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

/// <summary>A value of a recursive data type.</summary>
internal sealed class Box<TContents>(TContents contents)
{
    public readonly TContents Contents = contents;
}
