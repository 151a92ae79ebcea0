using Winter.Ir;
using Winter.Text;

namespace Winter.Simd;

/// <summary>
/// Finds the <i>stride</i> of values: the constant by which each lane's exceeds that of the lane before. A uniform has
/// a stride of zero, and most varying values have none. Some strides are <i>guesses</i>, which hold for most batches:
/// <c>max(x - 1, 0)</c> has the stride of <c>x</c> except at the left edge. <see cref="Speculation"/> tests them.
/// </summary>
internal sealed class Strides
{
    /// <summary>With elements further apart, a gather is quicker than loading them all and picking some.</summary>
    public const int MaxLoaded = 16;

    /// <summary>Small enough that the values of a batch span only a sliver of an <c>int</c>'s range.</summary>
    private const int MaxStride = 1 << 16;

    /// <summary>An index that wraps round more often than once in this many batches is not worth a guess.</summary>
    private const int MinBatchesPerPeriod = 4;

    private readonly Uniformity uniformity;
    private readonly Predicate<Variable> mayGuess;
    private readonly int?[] strides;
    private readonly HashSet<Variable> unsteady = [];

    private Strides(Uniformity uniformity, int lanes, Predicate<Variable> mayGuess)
    {
        (this.uniformity, this.mayGuess, Lanes) = (uniformity, mayGuess, lanes);
        strides = new int?[Function.VariableCount];

        // The first parameter is the column. Inputs that serve as indices are often the numbers from 0 upwards.
        foreach (var (index, parameter) in Function.Body.Parameters.Index())
        {
            strides[parameter.Id] = index == 0 || (CanStride(parameter) && mayGuess(parameter)) ? 1 : null;
        }

        Visit(Function.Body);
    }

    public IrFunction Function => uniformity.Function;

    public int Lanes { get; }

    /// <summary>Analyses a kernel's own function, guessing only where that spares a gather.</summary>
    public static Strides Find(Uniformity uniformity, int lanes) =>
        new(uniformity, lanes, new Strides(uniformity, lanes, _ => true).FindUseful().Contains);

    public int? Of(Value value) => value is Variable variable && uniformity.Varies(value) ? strides[variable.Id] : 0;

    /// <summary>Whether an instruction is or holds a load that would be a gather, but for its index's stride.</summary>
    public bool SparesGather(Instruction instruction) => instruction.SelfAndDescendants().Any(IsSparedGather);

    /// <summary>Of two operands of a minimum or a maximum, the one that it is taken to give.</summary>
    public Value Likelier(Value a, Value b) => Rank(a) >= Rank(b) ? a : b;

    /// <summary>The way that a choice is taken to go, if its two ways give different strides.</summary>
    public bool? Expected(Instruction choice)
    {
        var (whenTrue, whenFalse) = Alternatives(choice);
        for (int i = 0; i < whenTrue.Length && Of(choice.Condition) == 0 && uniformity.Varies(choice.Condition); i++)
        {
            if (CanStride(choice.Results[i]) && mayGuess(choice.Results[i]) && Rank(whenTrue[i]) != Rank(whenFalse[i]))
            {
                return Rank(whenTrue[i]) > Rank(whenFalse[i]);
            }
        }

        return null;
    }

    private static bool CanStride(Value value) => value.Type is { IsInteger: true, ElementBytes: >= sizeof(int) };

    private static (Value[] WhenTrue, Value[] WhenFalse) Alternatives(Instruction choice) => choice.Op == Op.If
        ? (choice.Then.Results, choice.Else.Results)
        : (choice.Operands[1..2], choice.Operands[2..]);

    /// <summary>Away from the edges, a clamped index is not the constant, and a mirrored one ascends.</summary>
    private int Rank(Value value) => Of(value) switch { > 0 => 2, < 0 => 1, _ => 0 };

    private bool IsSparedGather(Instruction load) =>
        load.Op == Op.Load && uniformity.Varies(load.Result)
        && Of(load.Operands[0]) == 0 && Of(load.Operands[1]) is >= -MaxLoaded and <= MaxLoaded and int stride
        && (stride == 0 || !load.Result.Type.IsReference);

    private void Visit(Region region)
    {
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack(region, Visit);
            return;
        }

        foreach (var instruction in region.Instructions.Where(each => uniformity.ModeOf(each) != Mode.Uniform))
        {
            switch (instruction.Op)
            {
                case Op.If or Op.Select:
                    VisitChoice(instruction);
                    break;
                case Op.Loop:
                    VisitLoop(instruction);
                    break;
                case var op when op.IsArithmetic():
                    long? stride = StrideOf(instruction);
                    strides[instruction.Result.Id] = stride is >= -MaxStride and <= MaxStride ? (int)stride : null;
                    break;
                case Op.Load or Op.Unbox:
                    int? agreed = Array.TrueForAll(instruction.Operands, operand => Of(operand) == 0) ? 0 : null;
                    Array.ForEach(instruction.Results, result => strides[result.Id] = agreed);
                    break;
            }
        }
    }

    private void VisitChoice(Instruction choice)
    {
        Array.ForEach(choice.Regions, Visit);
        var (whenTrue, whenFalse) = Alternatives(choice);
        bool? expected = Expected(choice);
        foreach (var (result, a, b) in choice.Results.Zip(whenTrue, whenFalse))
        {
            strides[result.Id] = expected is { } holds ? Of(holds ? a : b)
                : Of(choice.Condition) == 0 && Of(a) == Of(b) ? Of(a)
                : null;
        }
    }

    /// <summary>
    /// A loop's state keeps the strides that it starts with, if each turn does. Its results have none.
    /// </summary>
    private void VisitLoop(Instruction loop)
    {
        var body = loop.Body;
        int before;
        do
        {
            foreach (var (parameter, initial) in body.Parameters.Zip(loop.Operands))
            {
                strides[parameter.Id] = unsteady.Contains(parameter) ? null : Of(initial);
            }

            Visit(body);
            before = unsteady.Count;
            unsteady.UnionWith(body.Parameters.Where((state, i) => Of(state) is { } was && Of(body.Results[i]) != was));
        }
        while (unsteady.Count > before);
    }

    private long? StrideOf(Instruction instruction)
    {
        var (left, right) = (instruction.Operands[0], instruction.Operands[^1]);
        if (Of(left) is not { } a || Of(right) is not { } b || instruction.Operands.Any(operand => Of(operand) is null))
        {
            return null;
        }

        long? constant = (right as Constant)?.Datum.AsInt64;
        int? shift = (int?)constant & (left.Type.ElementBits - 1);
        return instruction.Op switch
        {
            _ when a == 0 && b == 0 => 0,
            Op.Add => a + b,
            Op.Sub => a - b,
            Op.Neg or Op.Not => -a,
            Op.Mul when constant is >= -MaxStride and <= MaxStride => a * constant,
            Op.Shl when shift < 32 => (long)a << shift,
            Op.Convert when CanStride(instruction.Result) => a,
            _ when !mayGuess(instruction.Result) => null,
            Op.Min or Op.Max => Of(Likelier(left, right)),
            Op.Lt or Op.Le or Op.Eq or Op.Ne => 0,
            Op.Div when b == 0 && IsLong(constant, a) => 0,
            Op.Rem when b == 0 && IsLong(constant, a) => a,
            Op.Shr when shift is < 63 && IsLong(1L << shift, a) => 0,
            Op.And when constant is { } mask => long.IsPow2(mask + 1) && IsLong(mask + 1, a) ? a : null,
            Op.And when a == 0 || b == 0 => a + b,
            _ => null,
        };
    }

    /// <summary>A period that is not known is taken to be long.</summary>
    private bool IsLong(long? period, int stride) => !(period < (long)MinBatchesPerPeriod * Lanes * Math.Abs(stride));

    /// <summary>
    /// The indices of the gathers that can be spared, the conditions around those, and their sources.
    /// </summary>
    private HashSet<Variable> FindUseful()
    {
        var pending = new Stack<Value>();
        var sources = new Dictionary<Variable, Value[]>();
        foreach (var instruction in Function.Body.Descendants())
        {
            switch (instruction.Op)
            {
                case Op.Load when IsSparedGather(instruction):
                    Array.ForEach(instruction.Operands, pending.Push);
                    break;
                case Op.If when Of(instruction.Condition) == 0 && SparesGather(instruction):
                    pending.Push(instruction.Condition);
                    break;
                case Op.ExitUnless
                    when instruction.Condition.Definition is { Operands: [var a, var b] } && Of(a) == Of(b):
                    // With different strides, as in a count up to x, the lanes would disagree in every batch.
                    pending.Push(instruction.Condition);
                    break;
                case Op.Loop:
                    foreach (var (i, parameter) in instruction.Body.Parameters.Index())
                    {
                        sources[parameter] = [instruction.Operands[i], instruction.Body.Results[i]];
                    }

                    break;
            }
        }

        HashSet<Variable> useful = [];
        while (pending.TryPop(out var value))
        {
            if (value is Variable variable && uniformity.Varies(value) && Of(value) is not null && useful.Add(variable))
            {
                Array.ForEach(SourcesOf(variable), pending.Push);
            }
        }

        return useful;

        Value[] SourcesOf(Variable variable) => variable.Definition switch
        {
            null => sources.GetValueOrDefault(variable, []),
            { Op: Op.If } branch => [branch.Condition, branch.Then.YieldFor(variable), branch.Else.YieldFor(variable)],
            var definition => definition.Operands,
        };
    }
}
