using Winter.Ir;

namespace Winter.Passes;

/// <summary>All that a result depends on. Even its types count, since one box may be opened as two cases.</summary>
internal readonly ref struct Expression(Op op, Value[] operands, ReadOnlySpan<IrType> types, IDetail? detail)
{
    private readonly ReadOnlySpan<IrType> types = types;

    public int Hash
    {
        get
        {
            int hash = (int)op + (detail?.GetHashCode() ?? 0);
            foreach (var operand in operands)
            {
                hash = HashCode.Combine(hash, operand is Variable variable ? variable.Id : operand.GetHashCode());
            }

            return hash;
        }
    }

    public bool IsComputedBy(Instruction other)
    {
        bool isSame = op == other.Op && Equals(detail, other.Detail) && types.Length == other.Results.Length
            && operands.SequenceEqual(other.Operands);
        for (int i = 0; i < types.Length && isSame; i++)
        {
            isSame = types[i] == other.Results[i].Type;
        }

        return isSame;
    }
}

/// <summary>Lets a set of instructions be searched for the one that computes an expression.</summary>
internal sealed class ExpressionComparer
    : IEqualityComparer<Instruction>, IAlternateEqualityComparer<Expression, Instruction>
{
    public static ExpressionComparer Instance { get; } = new();

    public bool Equals(Instruction? x, Instruction? y) => x == y;

    public int GetHashCode(Instruction obj) => new Expression(obj.Op, obj.Operands, [], obj.Detail).Hash;

    public bool Equals(Expression alternate, Instruction other) => alternate.IsComputedBy(other);

    public int GetHashCode(Expression alternate) => alternate.Hash;

    public Instruction Create(Expression alternate) => throw new NotSupportedException("Only a builder makes one.");
}
