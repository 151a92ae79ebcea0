namespace Winter.Runtime;

/// <summary>The code of a closure. The arguments and the results are each one bundle.</summary>
internal delegate TResults ClosureCode<TArguments, TResults>(Closure self, ref RunState state, TArguments arguments);
