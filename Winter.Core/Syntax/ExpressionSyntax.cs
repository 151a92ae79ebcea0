using System.Collections.Immutable;
using Winter.Text;

namespace Winter.Syntax;

internal abstract record ExpressionSyntax(TextSpan Span) : SyntaxNode(Span);

/// <summary>An expression whose syntax error has been reported.</summary>
/// <param name="Span">Where it stands.</param>
/// <param name="Guess">How it reads once repaired, with a missing name for each operand that was not there.</param>
internal sealed record ErrorExpression(TextSpan Span, ExpressionSyntax? Guess = null) : ExpressionSyntax(Span);

internal sealed record BoolLiteral(TextSpan Span, bool Value) : ExpressionSyntax(Span);

/// <summary>
/// An integer with its sign. Whether it fits its type is for the binder to say. A hexadecimal, octal or binary
/// literal is a bit pattern, so it may fill the sign bit.
/// </summary>
internal sealed record IntegerLiteral(TextSpan Span, Int128 Value, bool IsBitPattern, IntegerSuffix? Suffix)
    : ExpressionSyntax(Span);

/// <summary>The type that a suffix such as <c>u</c> or <c>i64</c> names.</summary>
internal readonly record struct IntegerSuffix(bool IsSigned, byte Bits);

/// <summary>
/// A floating-point number with its sign, rounded once to each width. The parser warns when it is too large for its
/// suffix, or for a double.
/// </summary>
internal sealed record FloatLiteral(TextSpan Span, double AsDouble, float AsFloat, FloatSuffix Suffix)
    : ExpressionSyntax(Span);

internal enum FloatSuffix
{
    None,
    Float,
    Double,
}

internal sealed record CharLiteral(TextSpan Span, int CodePoint) : ExpressionSyntax(Span);

internal sealed record StringLiteral(TextSpan Span, ImmutableArray<int> CodePoints) : ExpressionSyntax(Span);

/// <summary>
/// <c>$"a {x} b"</c>, which is one token. Its parts are text and values by turns, starting and ending with text.
/// </summary>
internal sealed record InterpolatedString(TextSpan Span, ImmutableArray<ExpressionSyntax> Parts)
    : ExpressionSyntax(Span);

/// <summary>A name. The <c>_</c> of a partial application is a name too, since a program may define it.</summary>
internal sealed record NameExpression(QualifiedName Name) : ExpressionSyntax(Name.Span);

internal sealed record ParenthesizedExpression(TextSpan Span, ExpressionSyntax Inner) : ExpressionSyntax(Span);

/// <summary><c>[1, 2]a</c>, <c>[1, 2]va</c>, <c>[1, 2]v</c>, <c>[1, 2]t</c> or <c>(1, 2)</c>. Never empty.</summary>
internal sealed record CollectionExpression(
    TextSpan Span, CollectionKind Kind, ImmutableArray<ExpressionSyntax> Elements) : ExpressionSyntax(Span);

/// <summary><c>[x]a100</c>, <c>[x]va100</c> or <c>[x]v8</c>. The binder checks the range of the count.</summary>
internal sealed record RepeatExpression(TextSpan Span, CollectionKind Kind, ExpressionSyntax Element, int Count)
    : ExpressionSyntax(Span);

internal sealed record UnaryExpression(TextSpan Span, UnaryOperator Operator, ExpressionSyntax Operand)
    : ExpressionSyntax(Span);

/// <summary>A chain of operators leans left, and may be very deep on that side.</summary>
internal sealed record BinaryExpression(
    ExpressionSyntax Left, BinaryOperator Operator, TextSpan OperatorSpan, ExpressionSyntax Right)
    : ExpressionSyntax(Left.Span.Through(Right.Span));

/// <summary><c>start..end</c>, which leaves out the end.</summary>
internal sealed record RangeExpression(ExpressionSyntax Start, ExpressionSyntax End)
    : ExpressionSyntax(Start.Span.Through(End.Span));

/// <summary>Any form of <c>if</c>, or <c>c ? a : b</c>. A chain may be very deep on the side of its else.</summary>
internal sealed record IfExpression(
    TextSpan Span, ExpressionSyntax Condition, ExpressionSyntax Then, ExpressionSyntax Else) : ExpressionSyntax(Span);

/// <summary><c>let bindings in body</c>. There may be no bindings.</summary>
internal sealed record LetExpression(TextSpan Span, ImmutableArray<BindingSyntax> Bindings, ExpressionSyntax Body)
    : ExpressionSyntax(Span);

/// <summary><c>x = value</c>, or <c>x, y = value</c>, which takes a tuple apart.</summary>
internal sealed record BindingSyntax(ImmutableArray<VariableSyntax> Variables, ExpressionSyntax Value)
    : SyntaxNode(Variables[0].Span.Through(Value.Span))
{
    /// <summary>Whether this is <c>use v</c> with no <c>=</c>. The one name is then both variable and value.</summary>
    public bool OnlyUses => Value is NameExpression && Variables[0].IsUsed && Value.Span == Variables[0].Name.Span;
}

/// <summary><c>f(x)</c>. In <c>x.f(y)</c> the callee is a <see cref="MemberExpression"/>.</summary>
internal sealed record CallExpression(
    TextSpan Span, ExpressionSyntax Callee, ImmutableArray<ExpressionSyntax> Arguments) : ExpressionSyntax(Span);

internal sealed record IndexExpression(TextSpan Span, ExpressionSyntax Target, ExpressionSyntax Index)
    : ExpressionSyntax(Span);

/// <summary><c>x.f</c>: a field, a swizzle or any function.</summary>
internal sealed record MemberExpression(ExpressionSyntax Target, QualifiedName Member)
    : ExpressionSyntax(Target.Span.Through(Member.Span));

internal sealed record LambdaExpression(
    TextSpan Span, ImmutableArray<VariableSyntax> Parameters, TypeSyntax? ReturnType, ExpressionSyntax Body)
    : ExpressionSyntax(Span)
{
    public FunctionAttributes Attributes { get; init; }
}

/// <summary><c>target with { field = value, ... }</c>.</summary>
internal sealed record WithExpression(TextSpan Span, ExpressionSyntax Target, ImmutableArray<FieldUpdate> Updates)
    : ExpressionSyntax(Span);

internal sealed record FieldUpdate(Identifier Field, ExpressionSyntax Value)
    : SyntaxNode(Field.Span.Through(Value.Span));

internal sealed record MatchExpression(TextSpan Span, ExpressionSyntax Subject, ImmutableArray<MatchArm> Arms)
    : ExpressionSyntax(Span)
{
    /// <summary>
    /// Whether this is written <c>if let pattern = subject then a else b</c>. Its second pattern is the <c>else</c>.
    /// </summary>
    public bool IsIfLet { get; init; }
}

internal sealed record MatchArm(PatternSyntax Pattern, ExpressionSyntax Body)
    : SyntaxNode(Pattern.Span.Through(Body.Span));

/// <summary>A loop. With several state variables, its body and its value are a tuple of them.</summary>
internal abstract record LoopExpression(TextSpan Span, ImmutableArray<LoopVariable> State, ExpressionSyntax Body)
    : ExpressionSyntax(Span);

internal sealed record LoopVariable(VariableSyntax Variable, ExpressionSyntax Initial)
    : SyntaxNode(Variable.Span.Through(Initial.Span));

/// <summary><c>loop state while condition : body</c>.</summary>
internal sealed record WhileLoop(
    TextSpan Span, ImmutableArray<LoopVariable> State, ExpressionSyntax Condition, ExpressionSyntax Body)
    : LoopExpression(Span, State, Body);

/// <summary><c>loop state for item in sequence : body</c>, over a range or a collection.</summary>
internal sealed record ForLoop(
    TextSpan Span,
    ImmutableArray<LoopVariable> State,
    VariableSyntax Item,
    ExpressionSyntax Sequence,
    ExpressionSyntax Body) : LoopExpression(Span, State, Body)
{
    /// <summary>Whether <c>reverse</c> stands before the sequence, where it cannot be a name.</summary>
    public bool IsReversed { get; init; }

    /// <summary>What follows <c>while</c>, if the loop has that too.</summary>
    public ExpressionSyntax? Condition { get; init; }
}
