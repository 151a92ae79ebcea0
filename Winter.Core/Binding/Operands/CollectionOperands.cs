using Winter.Diagnostics;
using Winter.Semantics;
using Winter.Syntax;
using Winter.Text;

namespace Winter.Binding;

internal sealed class TupleOperand : CompositeOperand
{
    private TupleOperand(Scope scope, TypeSymbol? type, TextSpan span, Operand[] elements)
        : base(scope, type, span, elements) => IsFlexible = Array.Exists(elements, element => element.IsFlexible);

    public IReadOnlyList<Operand> Elements => Children;

    public override string Description =>
        Type?.ToString() ?? $"tuple<{string.Join(", ", Children.Select(child => child.Description))}>";

    public static Operand Create(Scope scope, TextSpan span, Operand[] elements)
    {
        var type = Array.TrueForAll(elements, element => element.Type is not null)
            ? scope.Session.Types.Limited(new TupleType([.. elements.Select(element => element.Type!)]), span)
            : null;
        return AnyError(elements) || type is { IsError: true }
            ? scope.Error(span)
            : new TupleOperand(scope, type, span, elements);
    }

    protected override TypeSymbol? ChildType(TypeSymbol target, int index) =>
        target is TupleType tuple && tuple.Elements.Count == Children.Length ? tuple.Elements[index] : null;

    protected override BoundExpression Assemble(TypeSymbol target, BoundExpression[] children) =>
        new BoundConstruct(target, children, Span);

    protected override Operand With(Operand[] children) => Create(Scope, Span, children);
}

/// <summary>An array, a varray or a vector, of the listed elements or of copies of one.</summary>
internal sealed class SequenceOperand : CompositeOperand
{
    private readonly CollectionKind kind;
    private readonly int length;
    private readonly BoundExpression? count;

    private SequenceOperand(
        Scope scope,
        TypeSymbol? type,
        TextSpan span,
        Operand[] elements,
        CollectionKind kind,
        int length,
        BoundExpression? count)
        : base(scope, type, span, elements)
    {
        (this.kind, this.length, this.count) = (kind, length, count);
        IsFlexible = AreFlexible(elements, type);
    }

    /// <param name="scope">Where it stands.</param>
    /// <param name="span">Its text.</param>
    /// <param name="kind">Any kind but a tuple.</param>
    /// <param name="elements">As many as the length, or else one to repeat.</param>
    /// <param name="length">The length of an array or a vector.</param>
    /// <param name="count">For a varray of copies, how many.</param>
    public static Operand Create(
        Scope scope, TextSpan span, CollectionKind kind, Operand[] elements, int length, BoundExpression? count = null)
    {
        if (AnyError(elements))
        {
            return scope.Error(span);
        }

        var type = CommonType.Of(elements) is { } element
            ? TypeResolver.Sequence(kind, element, length, scope, span)
            : null;
        return type is { IsError: true }
            ? scope.Error(span)
            : new SequenceOperand(scope, type, span, elements, kind, length, count);
    }

    /// <summary>
    /// A scalar as a sequence shaped like <paramref name="shape"/>, so that the two can find a common type.
    /// </summary>
    public static Operand Splat(Operand scalar, FixedSequenceType shape)
    {
        var kind = shape is VectorType ? CollectionKind.Vector : CollectionKind.Array;
        return Create(scalar.Scope, scalar.Span, kind, [scalar], shape.Length);
    }

    protected override TypeSymbol? ChildType(TypeSymbol target, int index) => (kind, target) switch
    {
        (CollectionKind.Array, ArrayType array) when array.Length == length => array.Element,
        (CollectionKind.Vector, VectorType vector) when vector.Length == length => vector.Element,
        (CollectionKind.VArray, VArrayType varray) => varray.Element,
        _ => null,
    };

    protected override BoundExpression Assemble(TypeSymbol target, BoundExpression[] children)
    {
        if (count is not null)
        {
            return new BoundIntrinsic(Intrinsic.MakeVArray, target, [children[0], count], Span);
        }

        return children.Length == length
            ? new BoundConstruct(target, children, Span)
            : new BoundRepeat((FixedSequenceType)target, children[0], Span);
    }

    protected override Operand With(Operand[] children) => Create(Scope, Span, kind, children, length, count);

    protected override Operand Settle() =>
        CommonType.Reconcile(Children, "elements") is { } elements ? With(elements).Settled() : Scope.Error(Span);
}

internal sealed class RangeOperand : CompositeOperand
{
    private RangeOperand(Scope scope, TypeSymbol? element, TextSpan span, Operand[] bounds)
        : base(scope, element is null ? null : new RangeType(element), span, bounds) =>
            IsFlexible = AreFlexible(bounds, element);

    public static Operand Create(Scope scope, TextSpan span, Operand[] bounds)
    {
        bounds = Array.ConvertAll(bounds, ConversionOperand.AsInteger);
        if (Array.Find(bounds, bound => bound.Type is { IsError: false } && !bound.Type.IsInteger()) is { } odd)
        {
            scope.Report.TypeMismatch(odd.Span, "an integer", odd.Description, null);
            return scope.Error(span);
        }

        return AnyError(bounds) ? scope.Error(span) : new RangeOperand(scope, CommonType.Of(bounds), span, bounds);
    }

    protected override TypeSymbol? ChildType(TypeSymbol target, int index) =>
        target is RangeType range && range.Element.IsInteger() ? range.Element : null;

    protected override BoundExpression Assemble(TypeSymbol target, BoundExpression[] children) =>
        new BoundConstruct(target, children, Span);

    protected override Operand With(Operand[] children) => Create(Scope, Span, children);

    protected override Operand Settle() =>
        CommonType.Reconcile(Children, "bounds") is { } bounds ? With(bounds).Settled() : Scope.Error(Span);
}
