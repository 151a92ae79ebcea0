using Winter.Ir;
using Winter.Text;

namespace Winter.Semantics;

/// <summary>
/// A node of the typed tree: a small core language with no generics, overloads or implicit conversions. Operands are
/// evaluated in order. Nodes are classes, not records, because a tree can be too deep to compare or to print.
/// </summary>
internal abstract class BoundExpression(TypeSymbol type, TextSpan span)
{
    public TypeSymbol Type { get; } = type;

    public TextSpan Span { get; } = span;

    /// <summary>The expressions directly inside this one.</summary>
    public virtual IReadOnlyList<BoundExpression> Children => [];

    public bool IsWrittenLike(BoundExpression other) => !Span.Text.IsEmpty && Span.Text.SequenceEqual(other.Span.Text);
}

/// <summary>Stands for an expression whose error has been reported. It never reaches lowering.</summary>
internal sealed class BoundError(TextSpan span) : BoundExpression(PrimitiveType.Error, span);

/// <summary>Stands where code would need a value of <see cref="StructType.Hole"/>, and so cannot run.</summary>
internal sealed class BoundUnreachable(TypeSymbol type, TextSpan span) : BoundExpression(type, span);

/// <summary>A bool, a number, a char or a member of an enum.</summary>
internal sealed class BoundLiteral(TypeSymbol type, long bits, TextSpan span = default) : BoundExpression(type, span)
{
    /// <summary>
    /// An integer, extended as its signedness asks; 0 or 1 for a bool; a code point; an enum's value; or the IEEE 754
    /// bits of a double, or of a float in the low half.
    /// </summary>
    public long Bits { get; } = bits;

    /// <summary>
    /// What the literal stands for, for the sake of warnings: the value of a named constant, which has its type, or an
    /// integer that was converted while compiling.
    /// </summary>
    public BoundExpression? Origin { get; private init; }

    /// <summary>The name of the constant whose value this is, if it is not an integer.</summary>
    public string? Constant { get; init; }

    public Int128 Integer => Type == PrimitiveType.UInt64 ? (ulong)Bits : (Int128)Bits;

    public double Floating =>
        Type == PrimitiveType.Float ? BitConverter.Int32BitsToSingle((int)Bits) : BitConverter.Int64BitsToDouble(Bits);

    public BoundLiteral StandingFor(BoundExpression origin, TextSpan use) => new(Type, Bits, use) { Origin = origin };

    public static BoundLiteral Of(bool value, TextSpan span = default) => new(PrimitiveType.Bool, value ? 1 : 0, span);

    /// <summary>The number of any numeric type that is nearest to an integer, or that has its low bits.</summary>
    public static BoundLiteral OfInteger(PrimitiveType type, Int128 value, TextSpan span = default) =>
        type.IsFloating ? OfFloating(type, (double)value, span) : new(type, (long)type.Wrap(value), span);

    public static BoundLiteral OfFloating(PrimitiveType type, double value, TextSpan span = default) =>
        type == PrimitiveType.Float
            ? new(type, BitConverter.SingleToUInt32Bits((float)value), span)
            : new(type, BitConverter.DoubleToInt64Bits(value), span);
}

internal sealed class BoundString(IReadOnlyList<int> codePoints, TextSpan span = default)
    : BoundExpression(PrimitiveType.String, span)
{
    public IReadOnlyList<int> CodePoints { get; } = codePoints;
}

internal sealed class BoundLocal(LocalSymbol local, TextSpan span = default) : BoundExpression(local.Type, span)
{
    public LocalSymbol Local { get; } = local;
}

/// <summary>A named constant. The binder puts a literal in place of a computed scalar one.</summary>
internal sealed class BoundConstant(ConstantSymbol constant, TextSpan span) : BoundExpression(constant.Type, span)
{
    public ConstantSymbol Constant { get; } = constant;
}

internal readonly record struct LetBinding(LocalSymbol Local, BoundExpression Value);

/// <summary>Bindings, each of which sees those before it, and then a body.</summary>
internal sealed class BoundLet(IReadOnlyList<LetBinding> bindings, BoundExpression body, TextSpan span)
    : BoundExpression(body.Type, span)
{
    public IReadOnlyList<LetBinding> Bindings { get; } = bindings;

    public BoundExpression Body { get; } = body;

    public override IReadOnlyList<BoundExpression> Children => [.. Bindings.Select(binding => binding.Value), Body];
}

/// <summary>Evaluates one of two branches. <c>&amp;&amp;</c> and <c>||</c> become this too.</summary>
internal sealed class BoundIf(BoundExpression condition, BoundExpression then, BoundExpression otherwise, TextSpan span)
    : BoundExpression(then.Type, span)
{
    public BoundExpression Condition { get; } = condition;

    public BoundExpression Then { get; } = then;

    public BoundExpression Else { get; } = otherwise;

    public override IReadOnlyList<BoundExpression> Children => [Condition, Then, Else];
}

/// <summary>A call of a named function, which may be the host's.</summary>
internal sealed class BoundCall(FunctionSymbol function, IReadOnlyList<BoundExpression> arguments, TextSpan span)
    : BoundExpression(function.ReturnType, span)
{
    public FunctionSymbol Function { get; } = function;

    public IReadOnlyList<BoundExpression> Arguments { get; } = arguments;

    public override IReadOnlyList<BoundExpression> Children => Arguments;
}

/// <summary>A function with a body, as a value. Any other function is wrapped in a <see cref="BoundLambda"/>.</summary>
internal sealed class BoundFunctionValue(FunctionSymbol function, TextSpan span) : BoundExpression(function.Type, span)
{
    public FunctionSymbol Function { get; } = function;
}

internal sealed class BoundLambda(
    IReadOnlyList<LocalSymbol> parameters, IReadOnlyList<LocalSymbol> captures, BoundExpression body, TextSpan span)
    : BoundExpression(new FunctionType([.. parameters.Select(parameter => parameter.Type)], body.Type), span)
{
    public IReadOnlyList<LocalSymbol> Parameters { get; } = parameters;

    /// <summary>What the lambda's attributes say. Only one that has none may stand in for a call of it.</summary>
    public Inlining Inlining { get; init; }

    /// <summary>
    /// The outer locals that the body reads, inner lambdas included. It reads them by the same symbols.
    /// </summary>
    public IReadOnlyList<LocalSymbol> Captures { get; } = captures;

    public BoundExpression Body { get; } = body;

    public override IReadOnlyList<BoundExpression> Children => [Body];
}

/// <summary>A call of a function value.</summary>
internal sealed class BoundInvoke(BoundExpression target, IReadOnlyList<BoundExpression> arguments, TextSpan span)
    : BoundExpression(((FunctionType)target.Type).Result, span)
{
    public BoundExpression Target { get; } = target;

    public IReadOnlyList<BoundExpression> Arguments { get; } = arguments;

    public override IReadOnlyList<BoundExpression> Children => [Target, .. Arguments];
}

/// <summary>Makes a struct, tuple, range, array, varray, vector or data value from all of its members.</summary>
internal sealed class BoundConstruct(TypeSymbol type, IReadOnlyList<BoundExpression> members, TextSpan span)
    : BoundExpression(type, span)
{
    public IReadOnlyList<BoundExpression> Members { get; } = members;

    /// <summary>For a data type, the index of the case.</summary>
    public int Case { get; init; }

    public override IReadOnlyList<BoundExpression> Children => Members;
}

/// <summary>Makes an array or a vector of copies of one value, which is evaluated once.</summary>
internal sealed class BoundRepeat(FixedSequenceType type, BoundExpression value, TextSpan span)
    : BoundExpression(type, span)
{
    public BoundExpression Value { get; } = value;

    public override IReadOnlyList<BoundExpression> Children => [Value];
}

/// <summary>A member of a struct, tuple, range or vector, by an index that is valid.</summary>
internal sealed class BoundMember(TypeSymbol type, BoundExpression target, int index, TextSpan span)
    : BoundExpression(type, span)
{
    public BoundExpression Target { get; } = target;

    public int Index { get; } = index;

    public override IReadOnlyList<BoundExpression> Children => [Target];
}

internal sealed class BoundIntrinsic(
    Intrinsic intrinsic, TypeSymbol type, IReadOnlyList<BoundExpression> arguments, TextSpan span)
    : BoundExpression(type, span)
{
    public Intrinsic Intrinsic { get; } = intrinsic;

    /// <summary>Whether it is <c>+</c>, <c>-</c>, <c>*</c> or <c>/</c>, of which long chains are made.</summary>
    public bool IsChained => Intrinsic is Intrinsic.Add or Intrinsic.Subtract or Intrinsic.Multiply or Intrinsic.Divide;

    public IReadOnlyList<BoundExpression> Arguments { get; } = arguments;

    public override IReadOnlyList<BoundExpression> Children => Arguments;
}
