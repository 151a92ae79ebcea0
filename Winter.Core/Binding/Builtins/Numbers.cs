using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>The built-ins on numbers that are single instructions, conversions among them.</summary>
internal static class Numbers
{
    public static Overload[]? Named(string name) => name switch
    {
        "sqrt" => Uniform("sqrt(float or double)", Intrinsic.Sqrt, TypeFacts.Floats, 1),
        "floor" => Uniform("floor(float or double)", Intrinsic.Floor, TypeFacts.Floats, 1),
        "ceil" => Uniform("ceil(float or double)", Intrinsic.Ceiling, TypeFacts.Floats, 1),
        "abs" => Uniform("abs(number)", Intrinsic.Abs, TypeFacts.Numbers, 1, isNewer: type => type.IsInteger),
        "min" => Uniform("min(number, number)", Intrinsic.Min, TypeFacts.Numbers, 2, isNewer: _ => true),
        "max" => Uniform("max(number, number)", Intrinsic.Max, TypeFacts.Numbers, 2, isNewer: _ => true),
        "mod" => Uniform("mod(integer, integer)", Intrinsic.Modulo, TypeFacts.Integers, 2),
        "truncateToInt" => Conversion(name, TypeFacts.Floats, _ => PrimitiveType.Int32),
        "toReal" => Conversion(name, TypeFacts.Numbers, scope => scope.Real),
        "toInt" => [.. Conversion(name, TypeFacts.Numbers, _ => PrimitiveType.Int32), OfEnum(name), OfOpaque()],
        "toInt32" => [.. Conversion(name, TypeFacts.Numbers, _ => PrimitiveType.Int32), OfEnum(name)],
        "realNaN" => [new RuleOverload("realNaN() real", RealNaN)],
        "_mulHigh" => Uniform(name, Intrinsic.MultiplyHigh, [.. TypeFacts.Integers.Where(type => type.Bits >= 32)], 2),
        "_bits" => [Cast(PrimitiveType.Float, PrimitiveType.UInt32), Cast(PrimitiveType.Double, PrimitiveType.UInt64)],
        "_float" => [Cast(PrimitiveType.UInt32, PrimitiveType.Float)],
        "_double" => [Cast(PrimitiveType.UInt64, PrimitiveType.Double)],
        "_select" => [new RuleOverload("_select(bool, T, T) T", Select)],
        ['t', 'o', .. var kind] when TypeFacts.Numbers.FirstOrDefault(type => $"{type.Kind}" == kind) is { } target =>
            Conversion(name, TypeFacts.Numbers, _ => target),
        _ => null,
    };

    /// <summary>Converts a number or a vector. A literal that keeps its value stays a literal.</summary>
    public static BoundExpression Convert(BoundExpression value, TypeSymbol target, TextSpan span) => (value, target) switch
    {
        _ when value.Type == target => value,
        (BoundLiteral literal, PrimitiveType type) when literal.Type.IsInteger() && type.Holds(literal.Integer) =>
            BoundLiteral.OfInteger(type, literal.Integer, span),
        (BoundLiteral literal, PrimitiveType { Kind: PrimitiveKind.Double } type) when literal.Type.IsFloating() =>
            BoundLiteral.OfFloating(type, literal.Floating, span),
        _ => new BoundIntrinsic(Intrinsic.Convert, target, [value], span),
    };

    /// <summary>An overload for each of some types, whose parameters and result all have that type.</summary>
    private static Overload[] Uniform(
        string signature, Intrinsic intrinsic, IReadOnlyList<PrimitiveType> types, int arity, Func<PrimitiveType, bool>? isNewer = null) =>
    [
        .. types.Select(type => new NumberOverload(signature, [.. Enumerable.Repeat(type, arity)], (call, arguments) =>
        {
            if (intrinsic == Intrinsic.Modulo)
            {
                ConstantFaults.CheckDivisor(arguments[1], call.Scope);
            }

            return new BoundIntrinsic(intrinsic, arguments[0].Type, arguments, call.Span);
        })
        {
            TakesVectors = intrinsic is not (Intrinsic.Modulo or Intrinsic.MultiplyHigh),
            IsNewer = isNewer?.Invoke(type) ?? false,
        }),
    ];

    private static Overload[] Conversion(string name, IReadOnlyList<PrimitiveType> sources, Func<Scope, PrimitiveType> target) =>
    [
        .. sources.Select(source => new NumberOverload($"{name}({(sources.Count > 2 ? "number" : "float or double")})", [source], (call, arguments) =>
        {
            var type = target(call.Scope);
            if (type == PrimitiveType.Int32)
            {
                ConstantFaults.CheckFitsInt32(arguments[0], call.Scope);
            }

            return Convert(arguments[0], (arguments[0].Type as VectorType)?.Of(type) ?? (TypeSymbol)type, call.Span);
        })
        {
            TakesVectors = true,
            IsNewer = name == "toInt",
        }),
    ];

    private static NumberOverload Cast(PrimitiveType source, PrimitiveType target) => new(
        $"a cast of the bits of a {source}", [source], (call, arguments) => new BoundIntrinsic(Intrinsic.BitCast, target, arguments, call.Span));

    private static RuleOverload OfEnum(string name) => new($"{name}(enum)", call =>
        call.Arguments is [{ Type: EnumType type }] ? call.Taking([type], Intrinsic.Convert, PrimitiveType.Int32) : null);

    private static RuleOverload OfOpaque() => new("toInt(opaque) int64", call =>
        call.Arguments.Length == 1 ? call.Taking([PrimitiveType.Opaque], Intrinsic.OpaqueBits, PrimitiveType.Int64) : null);

    private static Match? RealNaN(CallSite call) =>
        call.Arguments.Length == 0 ? call.Taking([], _ => BoundLiteral.OfFloating(call.Scope.Real, double.NaN, call.Span)) : null;

    private static Match? Select(CallSite call) => call.Arguments is [_, var a, var b] && CommonType.Of(a, b) is { } type
        ? call.Taking([PrimitiveType.Bool, type, type], Intrinsic.Select, type)
        : null;
}

/// <summary>A built-in for one list of numeric types.</summary>
internal sealed class NumberOverload(string signature, TypeSymbol[] parameters, Func<CallSite, BoundExpression[], BoundExpression> build)
    : Overload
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

    public override Match? Match(CallSite call) =>
        call.Arguments.Length == parameters.Length ? call.Taking(parameters, arguments => build(call, arguments)) : null;
}

/// <summary>A built-in on numbers, applied to each element of vectors or arrays. A scalar argument goes to every element.</summary>
internal sealed class ElementwiseOverload(Overload scalar) : Overload
{
    public override string Signature => scalar.Signature;

    public override bool IsBuiltIn => true;

    public override long Penalty => scalar.Penalty;

    public override Match? Match(CallSite call)
    {
        var (scope, _, _, span, arguments) = call;
        var types = scalar.Patterns(scope.Session)!;
        var shape = arguments.Select(argument => argument.Type).OfType<FixedSequenceType>().First();
        if (types.Count != arguments.Length || (shape is VectorType && scalar is FunctionDeclaration { Symbol.ReturnType: var result } && !result.IsNumber()))
        {
            return null;
        }

        return call.Taking([.. types.Select((type, i) => arguments[i].Type is SequenceType ? shape.Of(type) : type)], operands =>
        {
            if (shape is VectorType && scalar is NumberOverload { TakesVectors: true } direct)
            {
                return direct.Build(call, [.. operands.Select(o => o.Type is VectorType ? o : new BoundRepeat((VectorType)shape.Of(o.Type), o, o.Span))]);
            }

            return Trees.Elementwise(
                shape, operands, elements => scalar.Match(call with { Arguments = [.. elements.Select(scope.Typed)] })!.Apply().Natural(), span);
        });
    }
}
