using Winter.Ir;

namespace Winter.Passes;

/// <summary>A value that a branch, a select or a loop hands on to one of its results or to its state.</summary>
/// <param name="Source">The value handed on.</param>
/// <param name="Target">The result or the parameter that receives it.</param>
/// <param name="Owner">The branch, select or loop.</param>
/// <param name="Sources">All the values handed on at that place, <paramref name="Source"/> among them.</param>
/// <param name="Targets">What receives each of them.</param>
/// <param name="IsMove">Whether nothing reads the source afterwards.</param>
internal sealed record Handover(
    Value Source, Variable Target, Instruction Owner, Value[] Sources, Variable[] Targets, bool IsMove)
{
    /// <summary>Whether this is a loop's first state.</summary>
    public bool IsEntry => Owner.Op == Op.Loop && Sources == Owner.Operands;
}
