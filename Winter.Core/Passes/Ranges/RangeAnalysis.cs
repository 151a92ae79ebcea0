using Winter.Ir;
using Winter.Text;

namespace Winter.Passes;

/// <summary>
/// Walks a function once, knowing at each instruction the conditions, checks and exits that lead to it, and notes what
/// they settle. Removing checks, strict mode and static costs all rest on it.
/// </summary>
internal sealed class RangeAnalysis
{
    /// <summary>Enough for any ordinary index, and small enough to go unnoticed in the time to compile.</summary>
    private const int QuickEffort = 250;

    /// <summary>When the answer decides whether a program is accepted, it should not hang on the effort.</summary>
    private const int ThoroughEffort = 4000;

    private readonly Prover prover;
    private readonly bool isThorough;
    private readonly Dictionary<Instruction, bool> decisions = [];
    private readonly Dictionary<Instruction, Interval> ranges = [];
    private readonly Dictionary<Instruction, Int128?> turns = [];

    private RangeAnalysis(IrFunction function, bool isThorough)
    {
        this.isThorough = isThorough;
        prover = new Prover(function, isThorough ? ThoroughEffort : QuickEffort);
        Walk(function.Body, [], 0);
    }

    public static RangeAnalysis Quick(IrFunction function) => new(function, isThorough: false);

    /// <summary>
    /// Tries harder at checks and branches alone, and bounds the turns of loops and the lengths of buffers.
    /// </summary>
    public static RangeAnalysis Thorough(IrFunction function) => new(function, isThorough: true);

    public static bool IsSignedDivisionByConstant(Instruction instruction) =>
        instruction is { Op: Op.Div or Op.Rem, Operands: [_, Constant { Datum.AsInt64: > 0 } divisor] }
        && divisor.Type is { IsSigned: true, IsVector: false };

    /// <summary>
    /// The result of a comparison, or the condition of a branch, select, exit or check, if it is always the same.
    /// </summary>
    public bool? DecisionAt(Instruction instruction) =>
        decisions.TryGetValue(instruction, out bool truth) ? truth : null;

    /// <summary>
    /// The range of a new buffer's length, of a check's index, or of a dividend whose divisor is constant.
    /// </summary>
    public Interval RangeAt(Instruction instruction) => ranges.GetValueOrDefault(instruction, Interval.Empty);

    /// <summary>The most whole turns that a loop can make, if there is a bound.</summary>
    public Int128? TurnsOf(Instruction loop) => turns.GetValueOrDefault(loop, 0);

    private static bool HasQuestions(Region region) => region.Contains(Op.Check, Op.Loop, Op.Map, Op.New, Op.Copy);

    private static bool IsTracked(Value value) => value.Type is { IsInteger: true, IsVector: false };

    /// <summary>Walks a region. The ranges of what its exits give are added to <paramref name="exits"/>.</summary>
    private void Walk(Region region, Interval[] exits, int loopDepth)
    {
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack((region, exits, loopDepth), s => Walk(s.region, s.exits, s.loopDepth));
            return;
        }

        foreach (var instruction in region.Instructions)
        {
            switch (instruction.Op)
            {
                case Op.If:
                    WalkIf(instruction, loopDepth);
                    break;
                case Op.Loop:
                    WalkLoop(instruction, loopDepth + 1);
                    break;
                case Op.Map:
                    WalkMap(instruction, loopDepth + 1);
                    break;
                case Op.ExitUnless:
                    WalkExit(instruction, exits);
                    break;
                default:
                    Visit(instruction);
                    break;
            }
        }
    }

    private void Visit(Instruction instruction)
    {
        switch (instruction)
        {
            case { Op: Op.Check, Operands: [var condition, .. var shown] }:
                Decide(instruction, condition);
                if (isThorough && shown.Length > 0)
                {
                    ranges[instruction] = prover.RangeOf(shown[0]);
                }

                prover.Assume(condition, true);
                break;
            case { Op: Op.Select } when !isThorough:
                Decide(instruction, instruction.Operands[0]);
                break;
            case { Op: Op.New or Op.Copy } when isThorough:
                ranges[instruction] = prover.RangeOf(instruction.Operands[^1]);
                break;
            case { Operands: [var left, _] } when !isThorough && instruction.Op.IsComparison() && IsTracked(left):
                Decide(instruction, instruction.Result);
                break;
            case var _ when IsSignedDivisionByConstant(instruction):
                ranges[instruction] = prover.RangeOf(instruction.Operands[0]);
                break;
        }
    }

    private void WalkIf(Instruction branch, int loopDepth)
    {
        // A link in a chain of && or || has nothing to settle, and would go back over all the links before it.
        if (branch.Results is [{ Type.IsBool: true }] && !Array.Exists(branch.Regions, HasQuestions))
        {
            Array.ForEach(branch.Regions, region => Walk(region, [], loopDepth));
            return;
        }

        var results = Nothing(branch.Results);
        Decide(branch, branch.Operands[0]);
        foreach (var region in branch.Regions)
        {
            using var scope = prover.Facts.Open();
            prover.Assume(branch.Operands[0], region == branch.Then);
            Walk(region, [], loopDepth);
            Include(results, region.Results);
        }

        Learn(branch.Results, results);
    }

    private void WalkLoop(Instruction loop, int loopDepth)
    {
        var results = Nothing(loop.Results);
        using (prover.Facts.Open())
        {
            var counters = new Counters(prover, loop, loopDepth);
            counters.LearnInvariants();
            if (isThorough)
            {
                turns[loop] = counters.FindTurns();
            }

            Walk(loop.Body, results, loopDepth);
        }

        // A loop whose results go unused is dropped, so nothing may rest on its having ended but those results: neither
        // what follows an endless one, nor a value from outside that it merely gives back.
        foreach (var (result, range) in loop.Results.Zip(results))
        {
            if (IsTracked(result) && !range.IsEmpty && !prover.Terms.IsGivenBack(result))
            {
                prover.Facts.Narrow(prover.Terms[result], range);
            }
        }
    }

    private void WalkMap(Instruction map, int loopDepth)
    {
        using var scope = prover.Facts.Open();
        prover.AssumeOrder(map.Operands[0], map.Body.Parameters[0], 0);
        prover.AssumeOrder(map.Body.Parameters[0], map.Operands[1], -1);
        Walk(map.Body, [], loopDepth);
    }

    private void WalkExit(Instruction exit, Interval[] results)
    {
        Decide(exit, exit.Operands[0]);
        using (prover.Facts.Open())
        {
            prover.Assume(exit.Operands[0], false);
            Include(results, exit.Operands.AsSpan(1));
        }

        prover.Assume(exit.Operands[0], true);
    }

    // Where no run can reach, any answer is right, and this one lets checks go.
    private void Decide(Instruction instruction, Value condition)
    {
        var range = prover.RangeOf(condition);
        if ((range.IsEmpty && instruction.Op == Op.Check ? true : range.Truth) is { } truth)
        {
            decisions[instruction] = truth;
        }
    }

    private static Interval[] Nothing(Variable[] results) => Array.ConvertAll(results, _ => Interval.Empty);

    private void Include(Interval[] results, ReadOnlySpan<Value> given)
    {
        for (int i = 0; i < given.Length; i++)
        {
            results[i] = IsTracked(given[i]) ? results[i].Union(prover.RangeOf(given[i])) : results[i];
        }
    }

    private void Learn(Variable[] variables, Interval[] results)
    {
        for (int i = 0; i < variables.Length; i++)
        {
            if (IsTracked(variables[i]))
            {
                prover.Facts.Narrow(prover.Terms[variables[i]], results[i]);
            }
        }
    }
}
