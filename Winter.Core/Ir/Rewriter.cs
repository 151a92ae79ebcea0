namespace Winter.Ir;

/// <summary>
/// Copies a function through a builder. A pass derives from it, and overrides <see cref="Rewrite"/> for the
/// instructions that it changes.
/// </summary>
internal class Rewriter(IrFunction source, IrBuilder builder)
{
    protected IrFunction Source { get; } = source;

    protected IrBuilder Builder { get; set; } = builder;

    /// <summary>Made when it is first needed, since most passes find that they have nothing to do.</summary>
    private Value?[] Replacements => field ??= new Value?[Source.VariableCount];

    /// <summary>Builds the new function.</summary>
    public IrFunction Run()
    {
        Builder.Reserve(Source.Body.Size);
        return Builder.Define(Source.Redeclare(), Inline);
    }

    /// <summary>Copies the source's body to where the builder stands.</summary>
    public virtual Value[] Inline(Value[] arguments) => CopyRegion(Source.Body, arguments);

    /// <summary>The new value that stands for an old one, which must have been copied or replaced by now.</summary>
    protected Value Map(Value value) => value is Variable variable
        ? Replacements[variable.Id] ?? throw new InvalidOperationException(
            $"{GetType().Name} reads a variable of '{Source.Name}' that it has not mapped.")
        : value;

    protected Value[] Map(ReadOnlySpan<Value> values)
    {
        var mapped = new Value[values.Length];
        for (int i = 0; i < mapped.Length; i++)
        {
            mapped[i] = Map(values[i]);
        }

        return mapped;
    }

    protected void Replace(Variable variable, Value replacement) => Replacements[variable.Id] = replacement;

    protected void Replace(Variable[] variables, Value[] values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            Replace(variables[i], values[i]);
        }
    }

    /// <summary>Rewrites a region's instructions to where the builder stands, and gives what it yields.</summary>
    protected virtual Value[] CopyRegion(Region region, params Value[] arguments)
    {
        Replace(region.Parameters, arguments);
        foreach (var instruction in region.Instructions)
        {
            Visit(instruction);
        }

        return Map(region.Results);
    }

    protected void Visit(Instruction instruction)
    {
        Builder.Span = instruction.Span;
        Replace(instruction.Results, Rewrite(instruction));
    }

    /// <summary>
    /// Builds what stands for <paramref name="instruction"/>, and gives its new results, or none to drop it.
    /// </summary>
    protected virtual Value[] Rewrite(Instruction instruction) => instruction.Op switch
    {
        Op.If => CopyIf(instruction),
        Op.Loop => CopyLoop(instruction),
        Op.Map => CopyMap(instruction),
        _ => CopyWith(instruction, instruction.Detail),
    };

    /// <summary>Copies an instruction that has no regions, with another detail.</summary>
    protected Value[] CopyWith(Instruction instruction, IDetail? detail) => instruction.Results is [var only]
        ? Builder.Add(instruction.Op, Map(instruction.Operands), [only.Type], detail)
        : Builder.Add(instruction.Op, Map(instruction.Operands), IrBuilder.TypesOf(instruction.Results), detail);

    /// <summary>Copies a map's bounds, with another body.</summary>
    protected Value[] CopyMap(Instruction map, Func<Value, Value[]> body) =>
        Builder.Map(Map(map.Operands[0]), Map(map.Operands[1]), Map(map.MapLength), map.Detail, body);

    /// <summary>
    /// Copies a map as a loop. That counts in the items' own terms, so what is known of the bounds holds for them.
    /// </summary>
    protected Value[] Expand(Instruction map)
    {
        var (start, end, length) = (Map(map.Operands[0]), Map(map.Operands[1]), Map(map.MapLength));
        var types = IrBuilder.TypesOf(map.Results);
        var empty = Array.ConvertAll(types, type => Builder.Add(Op.New, [length], [type], map.Detail)[0]);
        var first = start is Constant { Datum.Bits: 0 } || types is [] ? null : Builder.Convert(start, IrType.I32);
        return Builder.Loop([start, .. empty], types, state =>
        {
            var (item, buffers) = (state[0], state[1..]);
            Builder.ExitUnless(Builder.Binary(Op.Lt, item, end), buffers);
            var elements = CopyRegion(map.Body, item);
            Builder.Span = map.Span;
            var index = Builder.Convert(item, IrType.I32);
            index = first is null ? index : Builder.Binary(Op.Sub, index, first);
            Value[] filled = [.. buffers.Zip(elements, (buffer, element) => Builder.Store(buffer, index, element))];
            return [Builder.Binary(Op.Add, item, Constant.Integer(item.Type, 1)), .. filled];
        });
    }

    private Value[] CopyMap(Instruction map) => CopyMap(map, item => CopyRegion(map.Body, item));

    private Value[] CopyIf(Instruction branch) =>
        Builder.If(Map(branch.Condition), () => CopyRegion(branch.Then), () => CopyRegion(branch.Else));

    private Value[] CopyLoop(Instruction loop) =>
        Builder.Loop(Map(loop.Operands), IrBuilder.TypesOf(loop.Results), state => CopyRegion(loop.Body, state));
}
