using Winter.Passes;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>A number that becomes another type, and whether the program asks for that by name.</summary>
internal sealed record Conversion(BoundExpression Value, PrimitiveType To, bool IsExplicit);

/// <summary>
/// One walk of a body, which finds what is known of each integer in it. Code that a constant condition rules out is
/// left out.
/// </summary>
internal sealed class IntegerSurvey
{
    private readonly Dictionary<BoundExpression, IntegerFacts> facts = [];
    private readonly Dictionary<LocalSymbol, IntegerFacts> locals = [];
    private readonly Dictionary<LocalSymbol, BoundExpression> definitions = [];
    private readonly Stack<BoundExpression> terms = [];
    private Guard? guard;

    public IntegerSurvey(BoundExpression code) => Visit(code);

    /// <summary>The intrinsics and calls that take integers, operands first, and the conditions around.</summary>
    public List<(BoundExpression Node, Guard? Guard)> Operations { get; } = [];

    /// <summary>The conversions of integers.</summary>
    public List<Conversion> Conversions { get; } = [];

    /// <summary>Each place where an integer <c>let</c> or constant is read.</summary>
    public List<BoundExpression> Reads { get; } = [];

    public IEnumerable<BoundIntrinsic> Intrinsics => Operations.Select(found => found.Node).OfType<BoundIntrinsic>();

    public IntegerFacts this[BoundExpression node] =>
        facts.TryGetValue(node, out var known) ? known : IntegerFacts.Any(node.Type);

    public static bool IsArithmetic(BoundExpression node) => (node as BoundIntrinsic)?.Intrinsic
        is Intrinsic.Add or Intrinsic.Subtract or Intrinsic.Multiply or Intrinsic.Negate;

    /// <summary>The value of the <c>let</c> or the constant that an expression reads, if it is such a read.</summary>
    public BoundExpression? DefinitionOf(BoundExpression node) => node switch
    {
        BoundLocal read => definitions.GetValueOrDefault(read.Local),
        BoundLiteral literal when literal.Origin?.Type == literal.Type => literal.Origin,
        _ => null,
    };

    /// <summary>
    /// Goes from a value to what it is made of, for as long as <paramref name="enter"/> agrees: to operands, branches
    /// and the values of lets. What has been <paramref name="seen"/> is passed over, which keeps many traces linear.
    /// </summary>
    public void Trace(BoundExpression value, HashSet<BoundExpression> seen, Func<BoundExpression, bool> enter)
    {
        var rest = new Stack<BoundExpression>([value]);
        while (rest.TryPop(out var node))
        {
            if (!facts.ContainsKey(node) || !seen.Add(node) || !enter(node))
            {
                continue;
            }

            IEnumerable<BoundExpression> parts = node switch
            {
                BoundIntrinsic or BoundRepeat or BoundConstruct => node.Children,
                BoundIf choice => [choice.Then, choice.Else],
                BoundMatch match => match.Arms.Select(arm => arm.Value),
                BoundLet let => [let.Body],
                BoundMap map => [map.Body],
                BoundLoop { Next: BoundIntrinsic sum } => [sum],
                BoundLocal when DefinitionOf(node) is { } definition => [definition],
                _ => [],
            };
            foreach (var part in parts)
            {
                rest.Push(part);
            }
        }
    }

    /// <summary>All that reaches the operands of some operators, by way of arithmetic, shifts and lets.</summary>
    public HashSet<BoundExpression> Feeding(params Intrinsic[] operators)
    {
        HashSet<BoundExpression> found = [];
        foreach (var operand in Intrinsics.SelectMany(node => operators.Contains(node.Intrinsic) ? node.Arguments : []))
        {
            Trace(operand, found, node => node is not BoundIntrinsic { Intrinsic: var step } || IsArithmetic(node)
                || step is Intrinsic.ShiftLeft or Intrinsic.ShiftRight or Intrinsic.Convert);
        }

        return found;
    }

    /// <summary>All that reaches some conversions, by way of arithmetic and lets.</summary>
    public HashSet<BoundExpression> Feeding(Func<Conversion, bool> counts)
    {
        HashSet<BoundExpression> found = [];
        foreach (var conversion in Conversions.Where(counts))
        {
            Trace(conversion.Value, found, node => node is not BoundIntrinsic || IsArithmetic(node));
        }

        return found;
    }

    private static bool IsIntegral(TypeSymbol type) => type.Scalar().IsInteger();

    private IntegerFacts? Visit(BoundExpression node)
    {
        if (DeepRecursion.IsStackLow)
        {
            return DeepRecursion.OnFreshStack(node, Visit);
        }

        if (DefinitionOf(node) is not null && node.Type.IsInteger())
        {
            Reads.Add(node);
        }

        var known = node switch
        {
            BoundLiteral literal => Visit(literal),
            BoundLocal read => locals.TryGetValue(read.Local, out var value) ? value with { MayWrap = false } : null,
            BoundIntrinsic { IsChained: true } when !IsIntegral(node.Type) => VisitFloating(node),
            BoundIntrinsic operation => Visit(operation),
            BoundLet let => Visit(let),
            BoundIf choice => Visit(choice),
            BoundLoop loop => Visit(loop),
            _ => VisitChildren(node),
        };
        if (IsIntegral(node.Type))
        {
            known = facts[node] = known ?? IntegerFacts.Any(node.Type);
        }

        return known;
    }

    private IntegerFacts? Visit(BoundLiteral literal)
    {
        if (literal.Origin is { } origin && origin.Type != literal.Type)
        {
            Visit(origin);
            Conversions.Add(new(origin, (PrimitiveType)literal.Type, IsExplicit: false));
        }

        return literal.Type.IsInteger() || literal.Type == PrimitiveType.Bool ? IntegerFacts.Of(literal) : null;
    }

    /// <summary>Arithmetic on floats has no facts, so a long sum of them is walked without recursion.</summary>
    private IntegerFacts? VisitFloating(BoundExpression first)
    {
        int outer = terms.Count;
        for (; first is BoundIntrinsic { IsChained: true } link; first = link.Arguments[0])
        {
            terms.Push(link.Arguments[1]);
        }

        Visit(first);
        while (terms.Count > outer)
        {
            Visit(terms.Pop());
        }

        return null;
    }

    private IntegerFacts? Visit(BoundIntrinsic node)
    {
        var (first, last) = (node.Arguments[0], node.Arguments[^1]);
        IntegerFacts? a = null, b = null;
        for (int i = 0; i < node.Arguments.Count; i++)
        {
            b = Visit(node.Arguments[i]);
            a = i == 0 ? b : a;
        }

        if (IsIntegral(first.Type) || IsIntegral(last.Type))
        {
            Operations.Add((node, guard));
        }

        // An implicit conversion has no text of its own.
        if (node.Intrinsic == Intrinsic.Convert && IsIntegral(first.Type) && node.Type.Scalar() is PrimitiveType to)
        {
            Conversions.Add(new(first, to, IsExplicit: node.Span != first.Span));
        }

        return a is { } left && b is { } right ? IntegerFacts.Of(node, left, right) : null;
    }

    private IntegerFacts? Visit(BoundLet let)
    {
        foreach (var (local, value) in let.Bindings)
        {
            if (Visit(value) is { } known)
            {
                (locals[local], definitions[local]) = (known, value);
            }
        }

        return Visit(let.Body) is { } body ? body with { MayWrap = false } : null;
    }

    private IntegerFacts? Visit(BoundIf choice)
    {
        bool? truth = Visit(choice.Condition)?.Range.Truth;
        var then = truth == false ? null : Assuming(choice.Condition, true, choice.Then);
        var otherwise = truth == true ? null : Assuming(choice.Condition, false, choice.Else);
        return (truth is null ? (otherwise is { } other ? then?.Or(other) : null) : then ?? otherwise) is { } known
            ? known with { MayWrap = false }
            : null;
    }

    private IntegerFacts? Visit(BoundLoop loop)
    {
        Visit(loop.Initial);
        if (loop.Generator is { } generator)
        {
            Visit(generator);
        }

        if (loop.Condition is { } condition)
        {
            Visit(condition);
        }

        var next = loop.Condition is null ? Visit(loop.Next) : Assuming(loop.Condition, true, loop.Next);
        return next is { Bits: var bits } ? IntegerFacts.Any(loop.Type) with { Bits = bits } : null;
    }

    private void Visit(Generator generator)
    {
        var elements = Visit(generator.Source);
        if (generator.Source is BoundConstruct { Type: RangeType, Members: [var start, var end] })
        {
            var (low, high) = (this[start].Range.Low, this[end].Range.High - 1);
            elements = low < high ? new IntegerFacts(new Interval(low, high)) : null;
        }

        if (elements is { } known)
        {
            locals[generator.Item] = known;
        }
    }

    private IntegerFacts? VisitChildren(BoundExpression node)
    {
        if (node is BoundMap map)
        {
            foreach (var generator in map.Generators)
            {
                Visit(generator);
            }

            return Visit(map.Body) is { } body && IsIntegral(node.Type) ? body with { MayWrap = false } : null;
        }

        var children = node.Children;
        for (int i = 0; i < children.Count; i++)
        {
            Visit(children[i]);
        }

        // A function of the library such as `vec3` converts its integers as `toFloat` does.
        if (node is BoundCall { Function.IsLibrary: true }
            && node.Type.Scalar() is PrimitiveType { IsFloating: true } to)
        {
            Conversions.AddRange(
                from argument in children
                where argument.Type.IsInteger()
                select new Conversion(argument, to, IsExplicit: true));
        }

        if (node is BoundCall && children is [var first, ..] && IsIntegral(first.Type))
        {
            Operations.Add((node, guard));
        }

        return node is BoundRepeat or BoundConstruct && IsIntegral(node.Type) && children.Count > 0
            ? children.Select(element => this[element]).Aggregate((all, one) => all.Or(one)) with { MayWrap = false }
            : null;
    }

    private IntegerFacts? Assuming(BoundExpression condition, bool holds, BoundExpression code)
    {
        var outer = guard;
        guard = new Guard(condition, holds, outer);
        var known = Visit(code);
        guard = outer;
        return known;
    }
}
