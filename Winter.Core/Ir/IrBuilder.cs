using System.Runtime.InteropServices;
using Winter.Text;

namespace Winter.Ir;

/// <summary>Builds the body of one function, instruction by instruction, exactly as it is told.</summary>
internal class IrBuilder
{
    /// <summary>Those of each region that is being built, the outermost first.</summary>
    private readonly List<Instruction> instructions = [];
    private int variableCount;

    /// <summary>The source that the next instructions come from.</summary>
    public TextSpan Span { get; set; }

    /// <summary>
    /// Defines <paramref name="function"/>: <paramref name="body"/> goes from its parameters to its results.
    /// </summary>
    public IrFunction Define(IrFunction function, Func<Value[], Value[]> body)
    {
        var region = BuildRegion(function.ParameterTypes, body);
        function.Define(region, variableCount);
        return function;
    }

    /// <summary>Makes room for about so many instructions. Growing a large table hastens a full collection.</summary>
    public virtual void Reserve(int count) => instructions.EnsureCapacity(count);

    /// <summary>Adds an instruction that has no regions. Every other way of adding one comes through here.</summary>
    public virtual Value[] Add(Op op, Value[] operands, ReadOnlySpan<IrType> resultTypes, IDetail? detail = null) =>
        Append(op, operands, resultTypes, [], detail);

    public virtual Value[] If(Value condition, Func<Value[]> whenTrue, Func<Value[]> whenFalse)
    {
        var then = BuildRegion([], _ => whenTrue());
        var otherwise = BuildRegion([], _ => whenFalse());
        return Append(Op.If, [condition], TypesOf(then.Results), [then, otherwise], null);
    }

    /// <summary>
    /// Adds a loop. <paramref name="body"/> goes from the state to the next state, and calls <see cref="ExitUnless"/>
    /// with values of <paramref name="resultTypes"/>.
    /// </summary>
    public virtual Value[] Loop(Value[] initial, IrType[] resultTypes, Func<Value[], Value[]> body) =>
        Append(Op.Loop, initial, resultTypes, [BuildRegion(TypesOf(initial), body)], null);

    /// <summary>Adds a map. <paramref name="body"/> goes from an item to an element of each buffer.</summary>
    public virtual Value[] Map(Value start, Value end, Value length, IDetail? mark, Func<Value, Value[]> body)
    {
        var region = BuildRegion([start.Type], item => body(item[0]));
        var buffers = Array.ConvertAll(region.Results, element => IrType.BufferOf(element.Type));
        return Append(Op.Map, [start, end, length], buffers, [region], mark);
    }

    public void ExitUnless(Value condition, params Value[] results) => Add(Op.ExitUnless, [condition, .. results], []);

    /// <summary>Adds a loop over the indices below <paramref name="count"/>, and gives its last state.</summary>
    public Value[] For(Value count, Value[] initial, Func<Value, Value[], Value[]> body) =>
        Loop([Constant.Zero(count.Type), .. initial], TypesOf(initial), state =>
        {
            ExitUnless(Binary(Op.Lt, state[0], count), state[1..]);
            var next = body(state[0], state[1..]);
            return [Binary(Op.Add, state[0], Constant.Integer(count.Type, 1)), .. next];
        });

    public Value Unary(Op op, Value operand) => Add(op, [operand], [operand.Type])[0];

    public Value Binary(Op op, Value left, Value right) =>
        Add(op, [left, right], [op.IsComparison() ? IrType.Bool : left.Type])[0];

    public Value Select(Value condition, Value whenTrue, Value whenFalse) =>
        Add(Op.Select, [condition, whenTrue, whenFalse], [whenTrue.Type])[0];

    public Value Convert(Value value, IrType type) => value.Type == type ? value : Add(Op.Convert, [value], [type])[0];

    public Value BitCast(Value value, IrType type) => Add(Op.BitCast, [value], [type])[0];

    /// <summary>
    /// Replaces any NaN by .NET's own, since the sign and payload of a NaN depend on the order of operands.
    /// </summary>
    public Value CanonicalizeNaN(Value value) => value.Type switch
    {
        { IsFloat: false } => value,
        { IsVector: true } => Unary(Op.Canonicalize, value),
        _ => If(Binary(Op.Eq, value, value), () => [value], () => [Constant.Float(value.Type, double.NaN)])[0],
    };

    public Value Pack(params Value[] elements) =>
        Add(Op.Pack, elements, [IrType.VectorOf(elements[0].Type, elements.Length)])[0];

    public Value Extract(Value vector, int index) =>
        Add(Op.Extract, [vector, Constant.Of(index)], [vector.Type.Element])[0];

    public Value New(IrType element, Value length) => Add(Op.New, [length], [IrType.BufferOf(element)])[0];

    public Value Copy(Value buffer, Value length) => Add(Op.Copy, [buffer, length], [buffer.Type])[0];

    public Value Load(Value source, Value index, IrType element) => Add(Op.Load, [source, index], [element])[0];

    public Value Store(Value buffer, Value index, Value value) =>
        Add(Op.Store, [buffer, index, value], [buffer.Type])[0];

    public Value[] Call(IrFunction callee, params Value[] arguments) =>
        Add(Op.Call, arguments, callee.ResultTypes, callee);

    public Value Closure(IrFunction code, Value[] captures) => Add(Op.Closure, captures, [IrType.Object], code)[0];

    public void Check(Value condition, FaultKind fault, params Value[] forMessage) =>
        Add(Op.Check, [condition, .. forMessage], [], new Failure(fault));

    public static IrType[] TypesOf(Value[] values) => Array.ConvertAll(values, value => value.Type);

    /// <summary>Builds a region apart from the current one, which it may read from.</summary>
    protected virtual Region BuildRegion(ReadOnlySpan<IrType> parameterTypes, Func<Value[], Value[]> body)
    {
        if (DeepRecursion.IsStackLow)
        {
            var types = parameterTypes.ToArray();
            return DeepRecursion.OnFreshStack(body, resumed => Collect(types, resumed));
        }

        return Collect(parameterTypes, body);
    }

    protected Value[] Append(
        Op op, Value[] operands, ReadOnlySpan<IrType> resultTypes, Region[] regions, IDetail? detail)
    {
        CompileBudget.Poll(Span);
        var instruction = new Instruction(op, operands, NewVariables(resultTypes), regions, detail, Span);
        instructions.Add(instruction);
        return [.. instruction.Results];
    }

    private Region Collect(ReadOnlySpan<IrType> parameterTypes, Func<Value[], Value[]> body)
    {
        var (first, span) = (instructions.Count, Span);
        var parameters = NewVariables(parameterTypes);
        var results = body([.. parameters]);
        var region = new Region(parameters, [.. CollectionsMarshal.AsSpan(instructions)[first..]], results);
        instructions.RemoveRange(first, instructions.Count - first);
        Span = span;
        return region;
    }

    private Variable[] NewVariables(ReadOnlySpan<IrType> types)
    {
        var variables = types.IsEmpty ? [] : new Variable[types.Length];
        for (int i = 0; i < variables.Length; i++)
        {
            variables[i] = new Variable(types[i], variableCount++);
        }

        return variables;
    }
}
