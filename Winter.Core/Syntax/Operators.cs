namespace Winter.Syntax;

internal enum UnaryOperator
{
    Negate,
    Not,
    Complement,

    /// <summary><c>+x</c>, which is <c>x</c> for any number.</summary>
    Plus,

    /// <summary><c>@x</c>, which converts a number to the type that its place needs.</summary>
    Convert,
}

internal enum BinaryOperator
{
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    NotEqual,
    BitwiseAnd,
    BitwiseXor,
    BitwiseOr,
    And,
    Or,
}

/// <summary>How each operator is spelled, and how tightly it binds.</summary>
internal static class Operators
{
    public static string Symbol(this UnaryOperator op) => op switch
    {
        UnaryOperator.Negate => "-",
        UnaryOperator.Not => "!",
        UnaryOperator.Plus => "+",
        UnaryOperator.Convert => "@",
        _ => "~",
    };

    public static string Symbol(this BinaryOperator op) => Describe(op).Symbol;

    /// <summary>The levels of C++. A higher one binds tighter, and every level groups to the left.</summary>
    public static int Precedence(this BinaryOperator op) => Describe(op).Precedence;

    /// <summary>
    /// Whether <paramref name="tighter"/> binds more tightly here, while the original compiler reads the two from left
    /// to right: it gives <c>&amp;&amp;</c> and <c>||</c> one level, and the bitwise operators another.
    /// </summary>
    public static bool OnceSharedLevelWith(this BinaryOperator op, BinaryOperator tighter) => (op, tighter)
        is (BinaryOperator.Or, BinaryOperator.And)
        or (BinaryOperator.BitwiseOr, BinaryOperator.BitwiseXor or BinaryOperator.BitwiseAnd)
        or (BinaryOperator.BitwiseXor, BinaryOperator.BitwiseAnd);

    private static (string Symbol, int Precedence) Describe(BinaryOperator op) => op switch
    {
        BinaryOperator.Multiply => ("*", 10),
        BinaryOperator.Divide => ("/", 10),
        BinaryOperator.Remainder => ("%", 10),
        BinaryOperator.Add => ("+", 9),
        BinaryOperator.Subtract => ("-", 9),
        BinaryOperator.ShiftLeft => ("<<", 8),
        BinaryOperator.ShiftRight => (">>", 8),
        BinaryOperator.Less => ("<", 7),
        BinaryOperator.LessOrEqual => ("<=", 7),
        BinaryOperator.Greater => (">", 7),
        BinaryOperator.GreaterOrEqual => (">=", 7),
        BinaryOperator.Equal => ("==", 6),
        BinaryOperator.NotEqual => ("!=", 6),
        BinaryOperator.BitwiseAnd => ("&", 5),
        BinaryOperator.BitwiseXor => ("^", 4),
        BinaryOperator.BitwiseOr => ("|", 3),
        BinaryOperator.And => ("&&", 2),
        BinaryOperator.Or => ("||", 1),
        _ => throw new ArgumentOutOfRangeException(nameof(op)),
    };
}
