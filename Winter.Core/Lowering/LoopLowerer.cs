using Winter.Ir;
using Winter.Semantics;

namespace Winter.Lowering;

/// <summary>Lowers <c>iterate</c>, <c>loop</c>, <c>fold</c> and <c>map</c>.</summary>
internal sealed class LoopLowerer(BodyLowerer body, PartBuilder builder)
{
    /// <summary>
    /// A loop over a flattened sequence is unrolled if that leaves no more than this many nodes, counting the copies
    /// that enclosing loops make. It is room for a 4x4 matrix product, or a call for each element of the longest
    /// vector.
    /// </summary>
    private const int MaxUnrolledNodes = 2048;

    /// <summary>How many times the code now being lowered is being copied.</summary>
    public int Copies { get; set; } = 1;

    public Value[] Lower(BoundIterate iterate)
    {
        var initial = body.Lower(iterate.Initial);
        body.Running.Find(iterate);
        builder.Span = iterate.Span;
        return builder.Loop([Constant.Of(0), .. initial], IrBuilder.TypesOf(initial), state =>
        {
            builder.Count();
            body.Bind(iterate.Index, state[..1]);
            body.Bind(iterate.State, state[1..]);
            var outcome = builder.Members(TypeLayout.Of(iterate.Body.Type), body.Lower(iterate.Body));
            builder.Span = iterate.Span;
            builder.ExitUnless(outcome[1][0], outcome[0]);
            return [Successor(state[0]), .. outcome[0]];
        });
    }

    public Value[] Lower(BoundLoop loop)
    {
        var initial = body.Lower(loop.Initial);
        body.Running.Find(loop);
        if (loop.Generator is not { } generator)
        {
            builder.Span = loop.Span;
            return builder.Loop(initial, IrBuilder.TypesOf(initial), Advance);
        }

        var source = body.Lower(generator.Source);
        builder.Span = loop.Span;
        if (generator.Source.Type is RangeType)
        {
            return generator.IsReversed
                ? DownRange(generator.Item, source, initial, Advance)
                : ForRange(generator.Item, source, initial, Advance);
        }

        var sequence = body.SequenceOf(generator.Source.Type, source);
        if (sequence.Layout is FlatLayout flat && loop.Condition is null && IsWorthUnrolling(loop.Next, flat.Length))
        {
            Unroll(flat.Length, index => initial = AdvanceAt(index, initial));
            return initial;
        }

        return builder.For(sequence.Length(), initial, AdvanceAt);

        Value[] AdvanceAt(Value index, Value[] state)
        {
            index = generator.IsReversed ? builder.Binary(Op.Sub, Predecessor(sequence.Length()), index) : index;
            body.Bind(generator.Item, sequence.Element(index));
            return Advance(state);
        }

        Value[] Advance(Value[] state)
        {
            builder.Count();
            body.Bind(loop.State, state);
            if (loop.Condition is not null)
            {
                builder.ExitUnless(body.Lower(loop.Condition)[0], state);
            }

            return body.Lower(loop.Next);
        }
    }

    public Value[] Lower(BoundMap map)
    {
        var layout = (SequenceLayout)TypeLayout.Of(map.Type);
        Value[][] sources = [.. map.Generators.Select(generator => body.Lower(generator.Source))];
        builder.Span = map.Span;
        if (layout is FlatLayout && IsWorthUnrolling(map.Body, layout.Length))
        {
            List<Value[]> elements = [];
            Unroll(layout.Length, index => elements.Add(ElementAt(index)));
            return builder.MakeFlat(layout, [.. elements]);
        }

        return (layout.IsFixed, map.Generators[0].Source.Type) switch
        {
            (true, _) => builder.Tabulate(layout, Constant.Of(layout.Length), ElementAt),
            (_, RangeType) => MapRange(map, layout, sources[0]),
            (_, var type) => builder.Tabulate(layout, body.SequenceOf(type, sources[0]).Length(), ElementAt),
        };

        Value[] ElementAt(Value index)
        {
            builder.Count();
            foreach (var ((item, expression, _), source) in map.Generators.Zip(sources))
            {
                body.Bind(item, expression.Type is RangeType
                    ? [builder.Binary(Op.Add, source[0], builder.Convert(index, source[0].Type))]
                    : body.SequenceOf(expression.Type, source).Element(index));
            }

            return body.Lower(map.Body);
        }
    }

    private Value[] MapRange(BoundMap map, SequenceLayout layout, Value[] range)
    {
        var (start, end) = (range[0], range[1]);
        var extent = builder.Binary(Op.Sub, builder.Convert(end, IrType.U64), builder.Convert(start, IrType.U64));
        var length =
            builder.CheckSize(builder.Select(builder.Binary(Op.Lt, start, end), extent, Constant.Zero(IrType.U64)));
        return builder.Tabulate(layout, (start, end), length, item =>
        {
            builder.Count();
            body.Bind(map.Generators[0].Item, [item]);
            return body.Lower(map.Body);
        });
    }

    private Value[] ForRange(LocalSymbol item, Value[] range, Value[] initial, Func<Value[], Value[]> advance) =>
        builder.Loop([range[0], .. initial], IrBuilder.TypesOf(initial), state =>
        {
            builder.ExitUnless(builder.Binary(Op.Lt, state[0], range[1]), state[1..]);
            body.Bind(item, state[..1]);
            var next = advance(state[1..]);
            return [Successor(state[0]), .. next];
        });

    // The counter is one above the item, so that it never has to pass the start, which may be the type's least value.
    private Value[] DownRange(LocalSymbol item, Value[] range, Value[] initial, Func<Value[], Value[]> advance) =>
        builder.Loop([range[1], .. initial], IrBuilder.TypesOf(initial), state =>
        {
            builder.ExitUnless(builder.Binary(Op.Lt, range[0], state[0]), state[1..]);
            var current = Predecessor(state[0]);
            body.Bind(item, [current]);
            return [current, .. advance(state[1..])];
        });

    private Value Predecessor(Value counter) => builder.Binary(Op.Sub, counter, Constant.Integer(counter.Type, 1));

    private Value Successor(Value counter) => builder.Binary(Op.Add, counter, Constant.Integer(counter.Type, 1));

    private void Unroll(int count, Action<Value> lowerCopy)
    {
        Copies *= count;
        for (int i = 0; i < count; i++)
        {
            lowerCopy(Constant.Of(i));
        }

        Copies /= count;
    }

    private bool IsWorthUnrolling(BoundExpression repeated, int count)
    {
        var pending = new Stack<BoundExpression>([repeated]);
        int allowed = MaxUnrolledNodes / (Copies * count);
        while (pending.Count > 0 && pending.Count <= allowed--)
        {
            foreach (var child in pending.Pop().Children)
            {
                pending.Push(child);
            }
        }

        return pending.Count == 0;
    }
}
