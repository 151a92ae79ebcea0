using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// A value, named by how it is computed. Instructions that compute the same thing share a term wherever they stand, so
/// what a condition says about one holds for all. <see cref="Facts"/> changes a term as the analysis moves about.
/// </summary>
internal sealed class Term(int id, IrType type, Op? op, Term[] operands, int loopDepth)
{
    public int Id { get; } = id;

    public IrType Type { get; } = type;

    /// <summary>The primitive, or null for a constant or an unknown. Every kind of choice is a select.</summary>
    public Op? Op { get; } = op;

    public Term[] Operands { get; } = operands;

    /// <summary>The depth of the innermost loop whose turns may change the value.</summary>
    public int LoopDepth { get; } = loopDepth;

    /// <summary>Whether it has a value even where the program has not computed it, and so has not checked it.</summary>
    public bool IsTotal { get; } =
        op is not (Ir.Op.Div or Ir.Op.Rem or Ir.Op.Load) && Array.TrueForAll(operands, term => term.IsTotal);

    /// <summary>The elements of a constant buffer.</summary>
    public Array? Table { get; init; }

    public Interval Range { get; set; } = Interval.Of(type);

    /// <summary>How an integer compares with others, the latest first.</summary>
    public Relation? Relations { get; set; }

    /// <summary>
    /// The state of the facts, and the depth of the search, with which the range was last worked out.
    /// </summary>
    public (int Version, int Depth) Freshness { get; set; }
}
