namespace Winter.Ir;

/// <summary>What the source, or the library, says about inlining a function.</summary>
internal enum Inlining
{
    Default,

    /// <summary>Library code that all programs share. Calling its compiled form saves compiling it again.</summary>
    Shared,

    /// <summary><c>!opencl_noinline</c>.</summary>
    NeverOnGpu,

    /// <summary><c>!noinline</c>.</summary>
    Never,

    /// <summary>Shared library code that is marked <c>!noinline</c>, such as the rare paths of the maths.</summary>
    SharedNever,
}
