using Winter.Semantics;
using Winter.Text;

namespace Winter.Binding;

/// <summary>Builds the pieces of typed tree that several constructs are rewritten to.</summary>
internal static class Trees
{
    public static BoundExpression Let(List<LetBinding> bindings, BoundExpression body) =>
        bindings.Count == 0 ? body : new BoundLet(bindings, body, body.Span);

    /// <summary>An expression and all that are inside it, each before its children.</summary>
    public static IEnumerable<BoundExpression> Descendants(BoundExpression root)
    {
        var rest = new Stack<BoundExpression>([root]);
        while (rest.TryPop(out var node))
        {
            yield return node;
            var children = node.Children;
            for (int i = 0; i < children.Count; i++)
            {
                rest.Push(children[i]);
            }
        }
    }

    /// <summary>One member of a vector or a range, or what it is made from, which alone may be a constant.</summary>
    public static BoundExpression Member(BoundExpression whole, int index) =>
        (whole as BoundConstruct)?.Members[index] ?? new BoundMember(whole.Type.Item()!, whole, index, whole.Span);

    /// <summary>An expression that can be used many times for one evaluation of <paramref name="value"/>.</summary>
    public static BoundExpression Share(BoundExpression value, List<LetBinding> bindings)
    {
        if (value is BoundLiteral or BoundLocal)
        {
            return value;
        }

        var local = new LocalSymbol("", value.Type) { Definition = value };
        bindings.Add(new LetBinding(local, value));
        return new BoundLocal(local, value.Span);
    }

    /// <summary>
    /// Applies a scalar operation across sequences of one length. A scalar among them goes to every element.
    /// </summary>
    public static BoundExpression Elementwise(
        FixedSequenceType shape,
        BoundExpression[] operands,
        Func<BoundExpression[], BoundExpression> operation,
        TextSpan span)
    {
        List<LetBinding> bindings = [];
        List<Generator> generators = [];
        var body = operation([.. operands.Select(Element)]);
        var type = (FixedSequenceType)shape.Of(body.Type);
        return Let(
            bindings,
            generators.Count == 0 ? new BoundRepeat(type, body, span) : new BoundMap(type, generators, body, span));

        BoundExpression Element(BoundExpression operand)
        {
            if (operand is BoundRepeat || operand.Type is not SequenceType sequence)
            {
                return Share((operand as BoundRepeat)?.Value ?? operand, bindings);
            }

            generators.Add(new Generator(new LocalSymbol("", sequence.Element), operand));
            return new BoundLocal(generators[^1].Item, operand.Span);
        }
    }
}
