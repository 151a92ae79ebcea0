using Winter.Text;

namespace Winter.Ir;

/// <summary>One use of a primitive. Instructions are immutable: a pass builds a new function.</summary>
internal sealed class Instruction
{
    public Instruction(Op op, Value[] operands, Variable[] results, Region[] regions, IDetail? detail, TextSpan span)
    {
        Op = op;
        Operands = operands;
        Results = results;
        Regions = regions;
        Detail = detail;
        Span = span;
        foreach (var result in results)
        {
            // A pass may sketch an instruction with the variables of its source, which others may be reading.
            result.Definition ??= this;
        }
    }

    public Op Op { get; }

    public Value[] Operands { get; }

    public Variable[] Results { get; }

    public Region[] Regions { get; }

    /// <summary>What it names besides its operands, such as its callee.</summary>
    public IDetail? Detail { get; }

    /// <summary>The source that a fault or a report should point to.</summary>
    public TextSpan Span { get; }

    public Variable Result => Results[0];

    public IrFunction Callee => (IrFunction)Detail!;

    public HostFunction Host => (HostFunction)Detail!;

    public LaneWork Work => (LaneWork)Detail!;

    public FaultKind Fault => ((Failure)Detail!).Kind;

    /// <summary>What a branch, a select, an exit or a check tests.</summary>
    public Value Condition => Operands[0];

    /// <summary>The number of elements of a <see cref="Op.Slot"/>.</summary>
    public int SlotLength => (int)((Constant)Operands[0]).Datum.Bits;

    /// <summary>The number of items of a <see cref="Op.Map"/>.</summary>
    public Value MapLength => Operands[2];

    public Region Then => Regions[0];

    public Region Else => Regions[1];

    public Region Body => Regions[0];

    /// <summary>The effects of this instruction and of all that it contains or calls.</summary>
    public Effects Effects => Op switch
    {
        Op.If => Then.Effects | Else.Effects,
        Op.Loop or Op.Map => OwnEffects | Body.Effects,
        Op.Call => OwnEffects | Callee.Summary.Effects,
        _ => OwnEffects,
    };

    /// <summary>The effects of this instruction apart from its regions and its callee.</summary>
    public Effects OwnEffects => Op.Describe().Effects | Op switch
    {
        Op.Div or Op.Rem when MayDivideByZero => Effects.Partial,
        Op.Load when Operands[0].Type.Form == Form.Slot => Effects.Mutable,
        Op.CallHost when !Host.IsPure => Effects.UsesState | Effects.Ordered | Effects.CallsImpureHost,
        Op.CallHost when Host.RunsHostCode => Effects.UsesState,
        Op.Spread when Work.Polls => Effects.UsesState,
        _ => Effects.None,
    };

    /// <summary>The number of instructions, this and those nested in it.</summary>
    public int Size => Op switch
    {
        Op.If => 1 + Then.Size + Else.Size,
        Op.Loop or Op.Map => 1 + Body.Size,
        _ => 1,
    };

    /// <summary>Whether it may be dropped when its results are unused.</summary>
    public bool IsRemovable => Op != Op.ExitUnless && (Effects & (Effects.Faults | Effects.Ordered)) == 0;

    /// <summary>Whether an earlier, identical instruction may stand in for it.</summary>
    public bool IsShareable => Op != Op.ExitUnless && (Effects & (Effects.Mutable | Effects.Ordered)) == 0;

    /// <summary>Whether it may run where the program would not have run it.</summary>
    public bool IsSpeculatable => Op != Op.ExitUnless && Effects == Effects.None;

    private bool MayDivideByZero => Result.Type.IsInteger && Operands[1] is not Constant { Datum.Bits: not 0 };

    /// <summary>This instruction, and then all that are nested in it.</summary>
    public IEnumerable<Instruction> SelfAndDescendants() =>
        Regions.SelectMany(region => region.Descendants()).Prepend(this);

    /// <summary>The values that it reads, or that anything nested in it reads or yields.</summary>
    public Value[] Uses()
    {
        CompileBudget.Poll(Span);
        if (Regions is [])
        {
            return Operands;
        }

        List<Value> uses = [];
        foreach (var instruction in SelfAndDescendants())
        {
            uses.AddRange(instruction.Operands);
            foreach (var region in instruction.Regions)
            {
                uses.AddRange(region.Results);
            }
        }

        return [.. uses];
    }

    /// <summary>The variables that it or anything nested in it takes from outside, each once.</summary>
    public IEnumerable<Variable> FreeVariables()
    {
        var seen = SelfAndDescendants().SelectMany(instruction => instruction.OwnVariables()).ToHashSet();
        return Uses().OfType<Variable>().Where(seen.Add);
    }

    /// <summary>The variables that it defines: its results and, if it is a loop, its state or its item.</summary>
    public IEnumerable<Variable> OwnVariables() => Op.IsLoop() ? Results.Concat(Body.Parameters) : Results;
}
