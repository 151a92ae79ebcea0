using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>The built-ins on numbers that are single instructions, conversions among them.</summary>
internal static class Numbers
{
    public static Overload[]? Named(string name) => name switch
    {
        "sqrt" => Uniform("sqrt(float or double)", Intrinsic.Sqrt, TypeFacts.Floats, 1),
        "fma" => Uniform("fma(a, b, c), each float or double", Intrinsic.MultiplyAdd, TypeFacts.Floats, 3),
        "floor" => Uniform("floor(float or double)", Intrinsic.Floor, TypeFacts.Floats, 1),
        "ceil" => Uniform("ceil(float or double)", Intrinsic.Ceiling, TypeFacts.Floats, 1),
        "abs" => Uniform("abs(number)", Intrinsic.Abs, TypeFacts.Numbers, 1),
        "min" => Uniform("min(number, number)", Intrinsic.Min, TypeFacts.Numbers, 2),
        "max" => Uniform("max(number, number)", Intrinsic.Max, TypeFacts.Numbers, 2),
        "mod" => Uniform("mod(integer, integer)", Intrinsic.Modulo, TypeFacts.Integers, 2),
        "truncateToInt" => Conversion(name, TypeFacts.Floats, _ => PrimitiveType.Int32),
        "toReal" =>
            [.. Conversion(name, TypeFacts.Numbers, scope => scope.Real), OfEnum(name, scope => scope.Real)],
        "toInt" =>
        [
            .. Conversion(name, TypeFacts.Numbers, _ => PrimitiveType.Int32),
            new RuleOverload(
                "toInt(enum)",
                call => call.Arguments is [{ Type: EnumType type }]
                    ? call.Taking([type], arguments => ValueOf(arguments[0], type, call.Span))
                    : null),
            new RuleOverload("toInt(opaque) int64", OpaqueBits),
        ],
        "realNaN" => [new RuleOverload("realNaN() real", RealNaN)],
        "_mulHigh" => Uniform(name, Intrinsic.MultiplyHigh, TypeFacts.Integers.Where(type => type.Bits >= 32), 2),
        "_bits" => [Cast(PrimitiveType.Float, PrimitiveType.UInt32), Cast(PrimitiveType.Double, PrimitiveType.UInt64)],
        "_float" => [Cast(PrimitiveType.UInt32, PrimitiveType.Float)],
        "_double" => [Cast(PrimitiveType.UInt64, PrimitiveType.Double)],
        "_select" => [new RuleOverload("_select(bool, T, T) T", Select)],
        ['t', 'o', ..] when TypeFacts.Numbers.FirstOrDefault(type => ConversionName(type) == name) is { } target =>
            [.. Conversion(name, TypeFacts.Numbers, _ => target), OfEnum(name, _ => target)],
        _ => null,
    };

    public static string ConversionName(PrimitiveType target) => $"to{target.Kind}";

    /// <summary>Converts a number or a vector. A literal that keeps its value stays a literal.</summary>
    public static BoundExpression Convert(BoundExpression value, TypeSymbol to, TextSpan span) => (value, to) switch
    {
        _ when value.Type == to => value,
        (BoundLiteral literal, PrimitiveType type) when literal.Type.IsInteger() && type.Holds(literal.Integer) =>
            BoundLiteral.OfInteger(type, literal.Integer, span),
        (BoundLiteral literal, PrimitiveType { Kind: PrimitiveKind.Double } type) when literal.Type.IsFloating() =>
            BoundLiteral.OfFloating(type, literal.Floating, span),
        _ => new BoundIntrinsic(Intrinsic.Convert, to, [value], span),
    };

    /// <summary>An overload for each of some types, whose parameters and result all have that type.</summary>
    private static Overload[] Uniform(
        string signature, Intrinsic intrinsic, IEnumerable<PrimitiveType> types, int arity)
    {
        return [.. types.Select(Overload)];

        NumberOverload Overload(PrimitiveType type) => new(signature, [.. Enumerable.Repeat(type, arity)], Build)
        {
            TakesVectors = intrinsic is not (Intrinsic.Modulo or Intrinsic.MultiplyHigh),
            IsNewer = intrinsic is Intrinsic.Min or Intrinsic.Max || (intrinsic is Intrinsic.Abs && type.IsInteger),
        };

        BoundExpression Build(CallSite call, BoundExpression[] arguments)
        {
            if (intrinsic == Intrinsic.Modulo)
            {
                ConstantFaults.CheckDivisor(arguments[1], call.Scope);
            }

            return new BoundIntrinsic(intrinsic, arguments[0].Type, arguments, call.Span);
        }
    }

    private static Overload[] Conversion(
        string name, IReadOnlyList<PrimitiveType> sources, Func<Scope, TypeSymbol> target)
    {
        string signature = $"{name}({(sources == TypeFacts.Floats ? "float or double" : "number")})";
        return [.. sources.Select(Overload)];

        NumberOverload Overload(PrimitiveType source) =>
            new(signature, [source], Build) { TakesVectors = true, IsNewer = name == "toInt" };

        BoundExpression Build(CallSite call, BoundExpression[] arguments)
        {
            var type = target(call.Scope);
            if (type == PrimitiveType.Int32)
            {
                ConstantFaults.CheckFitsInt32(arguments[0], call.Scope);
            }

            // The conversion is kept for WidthSolver to see, even if the literals are now floats and it does nothing.
            var value = arguments[0];
            return call.Scope.Context.Floats is { IsEverything: true } && value.Type.Scalar() == PrimitiveType.Float
                && type == PrimitiveType.Float
                ? new BoundIntrinsic(Intrinsic.Convert, value.Type, arguments, call.Span)
                : Convert(value, (value.Type as VectorType)?.Of(type) ?? type, call.Span);
        }
    }

    private static RuleOverload OfEnum(string name, Func<Scope, TypeSymbol> target) => new(
        $"{name}(enum)",
        call => call.Arguments is [{ Type: EnumType type }]
            ? call.Taking([type], Intrinsic.Convert, target(call.Scope))
            : null);

    /// <summary>
    /// A member's value, in the base that the program wrote if an <c>int</c> would not do. A host's enum gives an
    /// <c>int</c>, unless a member is named that needs more.
    /// </summary>
    private static BoundExpression ValueOf(BoundExpression member, EnumType type, TextSpan span)
    {
        if (!type.HasWideMembers || member is BoundLiteral)
        {
            bool needsBase = type.HasWideMembers
                ? type.IsWide(((BoundLiteral)member).Bits)
                : type.Base is { IsInteger: true, Bits: >= 32 };
            return Convert(member, needsBase ? type.Base : PrimitiveType.Int32, span);
        }

        List<LetBinding> bindings = [];
        var value = Trees.Share(Convert(member, type.Base, span), bindings);
        var least = BoundLiteral.OfInteger(type.Base, type.Base.IsUnsigned ? 0 : int.MinValue, span);
        var greatest = BoundLiteral.OfInteger(type.Base, int.MaxValue, span);
        var fits = Test(
            Intrinsic.And, Test(Intrinsic.LessOrEqual, least, value), Test(Intrinsic.LessOrEqual, value, greatest));
        var arm = new BoundArm(
            new BoundLiteralPattern(new BoundLiteral(PrimitiveType.Bool, 1, span)),
            Convert(value, PrimitiveType.Int32, span));
        return Trees.Let(bindings, new BoundMatch(fits, [arm], span) { OmitsWideMembers = true });

        BoundIntrinsic Test(Intrinsic test, BoundExpression a, BoundExpression b) =>
            new(test, PrimitiveType.Bool, [a, b], span);
    }

    private static NumberOverload Cast(PrimitiveType source, PrimitiveType target) => new(
        $"a cast of the bits of a {source}",
        [source],
        (call, arguments) => new BoundIntrinsic(Intrinsic.BitCast, target, arguments, call.Span));

    private static Match? OpaqueBits(CallSite call) => call.Arguments is [_]
        ? call.Taking([PrimitiveType.Opaque], Intrinsic.OpaqueBits, PrimitiveType.Int64)
        : null;

    private static Match? RealNaN(CallSite call) => call.Arguments is []
        ? call.Taking([], _ => BoundLiteral.OfFloating(call.Scope.Real, double.NaN, call.Span))
        : null;

    private static Match? Select(CallSite call) =>
        call.Arguments is [_, var a, var b] && CommonType.Of(a, b) is { } type
            ? call.Taking([PrimitiveType.Bool, type, type], Intrinsic.Select, type)
            : null;
}
