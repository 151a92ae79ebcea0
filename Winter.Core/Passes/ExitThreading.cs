using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Where one branch of an <c>if</c> decides that a loop ends, leaves the loop there and then. That turns the usual
/// body of <c>iterate</c>, and a condition with <c>&amp;&amp;</c> or <c>||</c>, into a straight run of tests.
/// </summary>
internal sealed class ExitThreading(IrFunction source) : Rewriter(source, new SimplifyingBuilder())
{
    /// <summary>Each round uncovers one more level of nested <c>if</c>.</summary>
    private const int MaxRounds = 8;

    /// <summary>The most instructions between the <c>if</c> and the exit. They are copied to both sides.</summary>
    private const int MaxCopied = 24;

    public static IrFunction Run(IrFunction function)
    {
        for (int round = 0; round < MaxRounds && CanThread(function.Body); round++)
        {
            function = Simplifier.Run(new ExitThreading(function).Run());
        }

        return function;
    }

    protected override Value[] CopyRegion(Region region, params Value[] arguments)
    {
        Replace(region.Parameters, arguments);
        var instructions = region.Instructions;
        for (int index = 0; index < instructions.Length; index++)
        {
            if (FindExit(instructions, index) is var (exit, endsWhen))
            {
                Thread(instructions[index], instructions[(index + 1)..exit], instructions[exit], endsWhen);
            }
            else
            {
                Visit(instructions[index]);
            }
        }

        return Map(region.Results);
    }

    private static bool CanThread(Region body) => body.Contains(Op.ExitUnless)
        && body.Descendants().Any(loop => loop.Op == Op.Loop && DecidesAnExit(loop.Body.Instructions));

    private static bool DecidesAnExit(Instruction[] instructions) => Enumerable.Range(0, instructions.Length).Any(
        index => FindExit(instructions, index) is var (exit, _) && !IsThreaded(Ending.Before(instructions, exit)));

    /// <summary>Whether an ending is as <see cref="Thread"/> leaves it, and so needs no further round.</summary>
    private static bool IsThreaded(Ending? ending) => ending is { Region: { Instructions: [_, ..] } region }
        && Computed(region).Length == region.Results.Length;

    /// <summary>Those of a branch's results that it does not merely pass on.</summary>
    private static Variable[] Computed(Region branch) =>
        [.. branch.Instructions.SelectMany(i => i.Results).Intersect(branch.Results.OfType<Variable>())];

    private static bool CanCopy(Instruction instruction) => instruction is { Regions: [], IsSpeculatable: true };

    /// <summary>The exit that the <c>if</c> at an index decides, and the branch on which it is taken.</summary>
    private static (int Index, bool EndsWhen)? FindExit(Instruction[] instructions, int index)
    {
        if (instructions[index] is not { Op: Op.If } branch)
        {
            return null;
        }

        int next = index + 1;
        while (next < instructions.Length && next - index <= MaxCopied && CanCopy(instructions[next]))
        {
            next++;
        }

        if (next == instructions.Length || instructions[next] is not { Op: Op.ExitUnless, Operands: [var goesOn, ..] })
        {
            return null;
        }

        return ValueOn(branch, true, goesOn) == false ? (next, EndsWhen: true)
            : ValueOn(branch, false, goesOn) == false ? (next, EndsWhen: false)
            : null;
    }

    /// <summary>What a condition is known to be after the given branch was taken.</summary>
    private static bool? ValueOn(Instruction branch, bool taken, Value condition) => condition switch
    {
        Constant constant => constant.Datum.AsBool,
        _ when condition == branch.Condition => taken,
        { Definition: { Op: Op.Not } not } => !ValueOn(branch, taken, not.Operands[0]),
        _ when condition.Definition == branch =>
            ValueOn(branch, taken, (taken ? branch.Then : branch.Else).YieldFor(condition)),
        _ => null,
    };

    private void Thread(Instruction branch, Instruction[] between, Instruction exit, bool endsWhen)
    {
        var (ending, continuing) = endsWhen ? (branch.Then, branch.Else) : (branch.Else, branch.Then);
        var condition = Map(branch.Condition);
        var goesOn = endsWhen ? Builder.Unary(Op.Not, condition) : condition;

        // What the branch merely passes on goes round it: a buffer that went through would seem to be shared.
        var computed = Computed(ending);
        Replace(computed, Builder.If(goesOn, () => [.. computed.Select(result => Constant.Zero(result.Type))], () =>
        {
            CopyRegion(ending);
            return Map(computed);
        }));
        Replace(branch.Results, Map(ending.Results));
        Array.ForEach(between, Visit);
        Builder.ExitUnless(goesOn, Map(exit.Operands.AsSpan(1)));
        Replace(branch.Results, CopyRegion(continuing));
    }
}
