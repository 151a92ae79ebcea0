using Winter.Ir;
using Winter.Passes;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Lowering;

/// <summary>Lowers the body of one function or lambda. Each expression becomes the parts of its value.</summary>
internal sealed class BodyLowerer
{
    private readonly Dictionary<LocalSymbol, Value[]> locals = [];
    private readonly Stack<BoundIntrinsic> chain = [];
    private readonly Lowerer lowerer;
    private readonly IrFunction function;
    private readonly PartBuilder builder;
    private readonly LoopLowerer loops;

    public BodyLowerer(Lowerer lowerer, IrFunction function, VectorLayout vectors)
    {
        this.lowerer = lowerer;
        this.function = function;
        builder = new PartBuilder(vectors)
        {
            Span = function.Span,
            IsFree = Provenance.Of(function) == Provenance.Trusted,
            AreLoopsFree = function.Inlining == Inlining.SharedNever,
        };
        loops = new LoopLowerer(this, builder);
    }

    /// <inheritdoc cref="PartBuilder.Site"/>
    public TextSpan? Site
    {
        get => builder.Site;
        init => builder.Site = value;
    }

    public RunningExtremes Running { get => field ??= new(); init; }

    public void Define(IReadOnlyList<LocalSymbol> parameters, BoundExpression body) => builder.Define(function, parts =>
    {
        BindAll(parameters, parts);
        return Lower(body);
    });

    public void Bind(LocalSymbol local, Value[] parts) => locals[local] = parts;

    public Sequence SequenceOf(TypeSymbol type, Value[] parts) =>
        new(builder, (SequenceLayout)TypeLayout.Of(type), parts);

    public Value[] Lower(BoundExpression expression) => expression switch
    {
        BoundLiteral literal => [LowerLiteral(literal)],
        BoundLocal local => locals[local.Local],
        _ when DeepRecursion.IsStackLow => DeepRecursion.OnFreshStack(expression, Lower),
        BoundIntrinsic { Intrinsic: Intrinsic.Concatenate } joining => LowerConcatenation(joining),
        BoundIntrinsic { IsChained: true } arithmetic => LowerArithmetic(arithmetic),
        BoundIntrinsic intrinsic => LowerIntrinsic(intrinsic),
        BoundCall call => LowerCall(call, Running.CalleeOf(call), call.Arguments),
        BoundString text => Sequences.MakeString(text.CodePoints),
        BoundConstant constant => LowerConstant(constant),
        BoundLet let => LowerLet(let),
        BoundIf branch => LowerIf(branch),
        BoundMatch match => new MatchLowerer(this, builder, lowerer.Equality).Lower(match),
        BoundMember member => LowerMember(member),
        BoundConstruct construct => LowerConstruct(construct),
        BoundRepeat repeat =>
            builder.Repeat((SequenceLayout)TypeLayout.Of(repeat.Type), Operands(repeat, [repeat.Value])[0]),
        BoundFunctionValue value => LowerFunctionValue(value),
        BoundLambda lambda => LowerLambda(lambda),
        BoundInvoke invoke => LowerInvoke(invoke),
        BoundIterate iterate => loops.Lower(iterate),
        BoundLoop loop => loops.Lower(loop),
        BoundMap map => loops.Lower(map),
        BoundUnreachable => LowerUnreachable(expression),
        _ => throw new ArgumentException("An expression with an error cannot be lowered.", nameof(expression)),
    };

    private static Constant LowerLiteral(BoundLiteral literal)
    {
        var type = TypeLayout.Of(literal.Type).LeafTypes[0];
        return new Constant(type, Datum.Wrap(type.Kind, (ulong)literal.Bits));
    }

    /// <summary>Lowers the operands of an operation, and then counts it and points to its source.</summary>
    private Value[][] Operands(BoundExpression operation, IReadOnlyList<BoundExpression> operands)
    {
        var values = new Value[operands.Count][];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Lower(operands[i]);
        }

        Begin(operation);
        return values;
    }

    private void Begin(BoundExpression operation)
    {
        builder.Span = operation.Span;
        builder.Count();
    }

    private void BindAll(IReadOnlyList<LocalSymbol> symbols, Value[] parts)
    {
        int next = 0;
        foreach (var symbol in symbols)
        {
            Bind(symbol, parts[next..(next += TypeLayout.Of(symbol.Type).Parts(builder.Vectors).Length)]);
        }
    }

    private Value[] LowerConstant(BoundConstant use)
    {
        var (constant, layout) = (use.Constant, TypeLayout.Of(use.Type));
        if (ConstantEvaluator.ValueOf(constant) is { } value)
        {
            builder.Span = use.Span;
            return builder.ToParts(layout, value.Leaves(builder));
        }

        Begin(use);
        return builder.Call(lowerer.FunctionFor(constant, builder.Vectors));
    }

    /// <summary>Only an endless recursion can lead here, and only if its unused result is dropped.</summary>
    private Value[] LowerUnreachable(BoundExpression expression)
    {
        var layout = TypeLayout.Of(expression.Type);
        builder.Span = expression.Span;
        builder.Check(Constant.False, FaultKind.StackOverflow);
        return builder.ToParts(layout, Array.ConvertAll<IrType, Value>(layout.LeafTypes, Constant.Zero));
    }

    private Value[] LowerLet(BoundLet let)
    {
        locals.EnsureCapacity(let.Bindings.Count);
        foreach (var (local, value) in let.Bindings)
        {
            Bind(local, Lower(value));
        }

        return Lower(let.Body);
    }

    private Value[] LowerIf(BoundIf branch) =>
        builder.If(Operands(branch, [branch.Condition])[0][0], () => Lower(branch.Then), () => Lower(branch.Else));

    private Value[] LowerMember(BoundMember member)
    {
        var target = Lower(member.Target);
        return TypeLayout.Of(member.Target.Type) is RecordLayout record
            ? builder.Member(record, target, member.Index)
            : SequenceOf(member.Target.Type, target).Element(Constant.Of(member.Index));
    }

    // Putting values side by side takes no time, so it counts as no step.
    private Value[] LowerConstruct(BoundConstruct construct)
    {
        Value[][] members = [.. construct.Members.Select(Lower)];
        builder.Span = construct.Span;
        return TypeLayout.Of(construct.Type) switch
        {
            RecordLayout record => builder.MakeRecord(record, PartBuilder.Join(members)),
            DataLayout data => builder.MakeData(data, construct.Case, PartBuilder.Join(members)),
            var sequence => builder.MakeSequence((SequenceLayout)sequence, members),
        };
    }

    private Value[] LowerCall(BoundExpression call, FunctionSymbol callee, IReadOnlyList<BoundExpression> arguments)
    {
        var parts = PartBuilder.Join(Operands(call, arguments));
        if (callee.Body is not null)
        {
            var code = FunctionFor(callee, builder.Vectors, call);
            if (code == function && builder.IsFree)
            {
                // Recursion is a loop by another name.
                builder.Add(Op.Step, [Constant.Of(1L)], []);
            }

            return builder.Call(code, parts);
        }

        var host = callee.Host ?? new MissingHostFunction(callee);
        builder.Count(Math.Clamp(host.Cost - 1, 0, int.MaxValue));
        var leaves = Array.ConvertAll(builder.ToLeaves(parts), builder.CanonicalizeNaN);
        return builder.ToParts(TypeLayout.Of(call.Type), builder.Add(Op.CallHost, leaves, host.ResultTypes, host));
    }

    private Value[] LowerInvoke(BoundInvoke invoke)
    {
        switch (invoke.Target)
        {
            case BoundFunctionValue named:
                return LowerCall(invoke, named.Function, invoke.Arguments);
            case BoundLambda { Inlining: Inlining.Default } lambda:
                BindAll(lambda.Parameters, PartBuilder.Join(Operands(invoke, invoke.Arguments)));
                return Lower(lambda.Body);
            default:
                var leaves = builder.ToLeaves(PartBuilder.Join(Operands(invoke, invoke.Children)));
                var result = TypeLayout.Of(invoke.Type);
                return builder.ToParts(result, builder.Add(Op.CallClosure, leaves, result.LeafTypes));
        }
    }

    private Value[] LowerFunctionValue(BoundFunctionValue value)
    {
        Begin(value);
        var vectors =
            value.Type.Components.Any(type => TypeLayout.Of(type).HasVectors) ? VectorLayout.Split : builder.Vectors;
        return builder.Add(Op.Closure, [], [IrType.Object], FunctionFor(value.Function, vectors, value));
    }

    /// <summary>A fault in the library is shown where the program uses it, so each such use has its own code.</summary>
    private IrFunction FunctionFor(FunctionSymbol callee, VectorLayout vectors, BoundExpression use)
    {
        var site = Site ?? (Provenance.Of(function) == Provenance.Trusted ? null : use.Span);
        return lowerer.FunctionFor(callee, vectors, site is not null && LibraryFaults.CanOccurIn(callee) ? site : null);
    }

    private Value[] LowerLambda(BoundLambda lambda)
    {
        Begin(lambda);
        var known = builder.ToLeaves(PartBuilder.Join(lambda.Captures.Select(capture => locals[capture])));
        Value[] captured = [.. known.OfType<Variable>()];
        var result = TypeLayout.Of(lambda.Body.Type);
        var arguments = TypeLayout.PartsOf(((FunctionType)lambda.Type).Parameters, VectorLayout.Split);
        IrType[] parameters = [.. IrBuilder.TypesOf(captured), .. arguments];
        var provenance = Provenance.Of(function) == Provenance.Trusted ? Provenance.Trusted : Provenance.Lambda;
        var code = provenance.Mark(
            new IrFunction("lambda", Site ?? lambda.Span, parameters, result.LeafTypes, lambda.Inlining));

        // A closure gives leaves. Taking them out of registers would come after the last call, and cost it its tail
        // position.
        var vectors = result.HasVectors ? VectorLayout.Split : builder.Vectors;
        var inner = new BodyLowerer(lowerer, code, vectors) { Site = Site };
        inner.loops.Copies = loops.Copies;
        inner.builder.Define(code, given => inner.LowerLambdaBody(lambda, known, given));
        return builder.Add(Op.Closure, captured, [IrType.Object], code);
    }

    /// <summary>Captured constants are not passed, so the leaves that are given fill the gaps between them.</summary>
    private Value[] LowerLambdaBody(BoundLambda lambda, Value[] known, Value[] given)
    {
        int next = 0;
        var captures = Array.ConvertAll(known, leaf => leaf is Constant ? leaf : given[next++]);
        LocalSymbol[] symbols = [.. lambda.Captures, .. lambda.Parameters];
        var types = TypeLayout.PartsOf(symbols.Select(symbol => symbol.Type), builder.Vectors);
        BindAll(symbols, builder.ToParts(types, [.. captures, .. given[next..]]));
        return Lower(lambda.Body);
    }

    /// <summary>Nested concatenations fill one buffer, so a chain of them copies each character once.</summary>
    private Value[] LowerConcatenation(BoundIntrinsic outermost)
    {
        List<Sequence> pieces = [];
        var pending = new Stack<BoundExpression>([outermost]);
        while (pending.TryPop(out var piece))
        {
            if (piece is BoundIntrinsic { Intrinsic: Intrinsic.Concatenate, Arguments: [var first, var second] })
            {
                builder.Count();
                pending.Push(second);
                pending.Push(first);
            }
            else
            {
                pieces.Add(SequenceOf(piece.Type, Lower(piece)));
            }
        }

        builder.Span = outermost.Span;
        return builder.Concatenate(pieces);
    }

    /// <summary>A long sum is walked without recursion, since each garbage collection scans the stack.</summary>
    private Value[] LowerArithmetic(BoundExpression first)
    {
        int outer = chain.Count;
        while (first is BoundIntrinsic { IsChained: true } link)
        {
            chain.Push(link);
            first = link.Arguments[0];
        }

        var result = Lower(first);
        while (chain.Count > outer)
        {
            var link = chain.Pop();
            var right = Lower(link.Arguments[1]);
            Begin(link);
            result = builder.Apply(link.Intrinsic, TypeLayout.Of(link.Type), result, right);
        }

        return result;
    }

    private Value[] LowerIntrinsic(BoundIntrinsic call)
    {
        var operands = Operands(call, call.Arguments);
        var (first, last, result) = (operands[0], operands[^1], TypeLayout.Of(call.Type));
        return call.Intrinsic switch
        {
            Intrinsic.Equal => [AreEqual()],
            Intrinsic.NotEqual when first is [{ Type: { IsReference: false, IsVector: false } }] =>
                [builder.Binary(Op.Ne, first[0], last[0])],
            Intrinsic.NotEqual => [builder.Unary(Op.Not, AreEqual())],
            Intrinsic.Select => [builder.Select(first[0], operands[1][0], last[0])],
            Intrinsic.MultiplyAdd =>
                [.. first.Select((a, i) => builder.Add(Op.Fma, [a, operands[1][i], last[i]], [a.Type])[0])],
            Intrinsic.Length => [builder.Convert(Subject().Length(), IrType.I64)],
            Intrinsic.InBounds => [Subject().InBounds(last[0])],
            Intrinsic.Index => Subject().Element(Subject().Check(last[0])),
            Intrinsic.IndexUnchecked => Subject().Element(builder.Convert(last[0], IrType.I32)),
            Intrinsic.Update => Update(Subject().Check(operands[1][0])),
            Intrinsic.MakeVArray => builder.MakeVArray((SequenceLayout)result, first, last[0]),
            Intrinsic.CharToString => builder.MakeSequence(ColumnLayout.String, [first]),
            Intrinsic.Reinterpret => first,
            Intrinsic.NonEmpty => Subject().NonEmpty(),
            Intrinsic.OpaqueBits => [first[1]],
            Intrinsic.Shuffle => builder.MakeFlat((SequenceLayout)result, [.. operands.Skip(1).Select(Shuffled)]),
            Intrinsic.Min or Intrinsic.Max when Running.Includes(call) =>
                builder.Apply(call.Intrinsic, result, first, builder.UnlessNaN(result, last, first)),
            _ => builder.Apply(call.Intrinsic, result, first, last),
        };

        Sequence Subject() => SequenceOf(call.Arguments[0].Type, first);

        Value AreEqual() => lowerer.Equality.Compare(builder, TypeLayout.Of(call.Arguments[0].Type), first, last);

        Value[] Update(Value index) => Subject().Copy().Put(index, last);

        Value[] Shuffled(Value[] index) => Subject().Element(index[0]);
    }
}
