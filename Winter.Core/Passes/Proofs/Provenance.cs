using Winter.Ir;

namespace Winter.Passes;

/// <summary>Where a freshly lowered function came from, which decides how strict mode judges it.</summary>
internal sealed class Provenance
{
    private static readonly object Key = new();

    private Provenance()
    {
    }

    /// <summary>A definition of the program's, which is judged on its own.</summary>
    public static Provenance Definition { get; } = new();

    /// <summary>A lambda of the program's, which is judged where it is written.</summary>
    public static Provenance Lambda { get; } = new();

    /// <summary>The compiler's own library, or code that the compiler made up.</summary>
    public static Provenance Trusted { get; } = new();

    public static Provenance Of(IrFunction function) => function.FindDerived<Provenance>(Key) ?? Definition;

    public IrFunction Mark(IrFunction function)
    {
        if (this != Definition)
        {
            function.AddDerived(Key, this);
        }

        return function;
    }
}
