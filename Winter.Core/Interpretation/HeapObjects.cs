using Winter.Ir;

namespace Winter.Interpretation;

/// <summary>What <see cref="Op.Box"/> gives in the interpreter.</summary>
internal sealed class InterpretedBox(IrType[] types, Datum[] contents)
{
    public IrType[] Types { get; } = types;

    public Datum[] Contents { get; } = contents;
}

/// <summary>What <see cref="Op.Closure"/> gives in the interpreter.</summary>
internal sealed class InterpretedClosure(IrFunction function, Datum[] captures)
{
    public IrFunction Function { get; } = function;

    public Datum[] Captures { get; } = captures;
}
