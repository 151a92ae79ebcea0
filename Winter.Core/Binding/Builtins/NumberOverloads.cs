using Winter.Semantics;

namespace Winter.Binding;

/// <summary>A built-in for one list of numeric types.</summary>
internal sealed class NumberOverload(
    string signature, TypeSymbol[] parameters, Func<CallSite, BoundExpression[], BoundExpression> build) : Overload
{
    /// <summary>Whether <see cref="Build"/> takes whole vectors too, so that they can stay in registers.</summary>
    public bool TakesVectors { get; init; }

    /// <summary>Whether the original language lacks it.</summary>
    public bool IsNewer { get; init; }

    public override string Signature => signature;

    public override bool IsBuiltIn => true;

    public override bool IsElementwise => true;

    public override long Penalty => IsNewer ? ConversionCost.NewerBuiltIn : 0;

    public BoundExpression Build(CallSite call, BoundExpression[] arguments) => build(call, arguments);

    public override IReadOnlyList<TypeSymbol> Patterns(Session session) => parameters;

    public override Match? Match(CallSite call)
    {
        if (call.Arguments.Length != parameters.Length)
        {
            return null;
        }

        Demands.NoteNeighbours(call.Arguments[0], call.Arguments[^1]);

        // Most of a name's overloads are for integers, and are ruled out here before anything is made for them.
        return parameters[0].IsInteger() && call.Arguments[0] is TypedOperand first && first.Type.IsFloating()
            ? null
            : Taking(call);
    }

    private Match Taking(CallSite call) => call.Taking(parameters, arguments => build(call, arguments));
}

/// <summary>
/// A built-in on numbers, applied to each element of vectors or arrays. A scalar argument goes to every element.
/// </summary>
internal sealed class ElementwiseOverload(Overload scalar) : Overload
{
    public Overload Scalar => scalar;

    public override string Signature => scalar.Signature;

    public override bool IsBuiltIn => true;

    public override long Penalty => scalar.Penalty;

    public override Match? Match(CallSite call)
    {
        var types = scalar.Patterns(call.Scope.Session)!;
        var shape = call.Arguments.Select(argument => argument.Type).OfType<FixedSequenceType>().First();
        bool givesNumber = scalar is not FunctionDeclaration function || function.Symbol!.ReturnType.IsNumber();
        if (types.Count != call.Arguments.Length || (shape is VectorType && !givesNumber))
        {
            return null;
        }

        var parameters = types.Select((type, i) => call.Arguments[i].Type is SequenceType ? shape.Of(type) : type);
        return call.Taking([.. parameters], arguments => Build(call, shape, arguments));
    }

    private BoundExpression Build(CallSite call, FixedSequenceType shape, BoundExpression[] arguments)
    {
        return shape is VectorType && scalar is NumberOverload { TakesVectors: true } direct
            ? direct.Build(call, [.. arguments.Select(AsVector)])
            : Trees.Elementwise(shape, arguments, CallScalar, call.Span);

        BoundExpression AsVector(BoundExpression value) => value.Type is VectorType
            ? value
            : new BoundRepeat(new VectorType(value.Type, shape.Length), value, value.Span);

        BoundExpression CallScalar(BoundExpression[] elements) =>
            scalar.Match(call with { Arguments = [.. elements.Select(call.Scope.Typed)] })!.Apply().Natural();
    }
}
