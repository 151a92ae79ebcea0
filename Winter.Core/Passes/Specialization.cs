using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// A callee together with the closures that some of its arguments are known to be. The specialised copy takes their
/// captures instead, and so calls their code directly.
/// </summary>
/// <param name="Callee">The function to copy.</param>
/// <param name="Shape">The arguments in prefix order: a closure, then its captures; null for any other value.</param>
internal sealed record Specialization(IrFunction Callee, (IrFunction Code, int Captures)?[] Shape)
{
    /// <summary>Bounds the number of copies, since closures can capture closures without end.</summary>
    private const int MaxClosures = 16;

    /// <summary>
    /// The specialisation for a call, and the arguments that it takes, if any argument is a known closure.
    /// </summary>
    public static (Specialization, Value[] Arguments)? Find(IrFunction callee, Value[] arguments)
    {
        // Only a callee that may recurse can call a closure.
        bool mayCallClosure = callee.Summary.Effects.HasFlag(Effects.Recurses);
        if (!mayCallClosure || !arguments.Any(argument => argument.Definition is { Op: Op.Closure }))
        {
            return null;
        }

        List<(IrFunction, int)?> shape = [];
        List<Value> remaining = [];
        var pending = new Stack<Value>(arguments.Reverse());
        while (pending.TryPop(out var value))
        {
            int closures = shape.Count - remaining.Count;
            if (value.Definition is { Op: Op.Closure } closure && closures < MaxClosures)
            {
                shape.Add((closure.Callee, closure.Operands.Length));
                closure.Operands.Reverse().ToList().ForEach(pending.Push);
            }
            else
            {
                shape.Add(null);
                remaining.Add(value);
            }
        }

        return (new Specialization(callee, [.. shape]), [.. remaining]);
    }

    /// <summary>What is left of a callee when some arguments are known. It keeps all its parameters.</summary>
    public static IrFunction WithConstants(IrFunction callee, Constant?[] known)
    {
        var builder = new SimplifyingBuilder();
        return DeadCode.Run(builder.Define(callee.Redeclare(), parameters => new Rewriter(callee, builder).Inline(
            [.. known.Zip(parameters, (constant, parameter) => constant ?? parameter)])));
    }

    public IrFunction Declare(Value[] arguments) =>
        new(Callee.Name, Callee.Span, IrBuilder.TypesOf(arguments), Callee.ResultTypes, Callee.Inlining);

    /// <summary>Defines the copy: it makes the closures again, and then does what the callee does.</summary>
    public IrFunction Build(IrFunction declaration)
    {
        var builder = new IrBuilder();
        return builder.Define(declaration, parameters =>
        {
            var shapes = new Queue<(IrFunction Code, int Captures)?>(Shape);
            var values = new Queue<Value>(parameters);
            return new Rewriter(Callee, builder).Inline(Take(Callee.ParameterTypes.Length));

            Value[] Take(int count) => [.. Enumerable.Range(0, count).Select(_ => TakeOne())];

            Value TakeOne() =>
                shapes.Dequeue() is var (code, captures) ? builder.Closure(code, Take(captures)) : values.Dequeue();
        });
    }

    public bool Equals(Specialization? other) => other?.Callee == Callee && other.Shape.SequenceEqual(Shape);

    public override int GetHashCode() => Shape.Aggregate(Callee.GetHashCode(), HashCode.Combine);
}
