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
        for (int index = 0; index < region.Instructions.Length; index++)
        {
            if (FindExit(region.Instructions, index) is var (exitIndex, endsWhen))
            {
                Thread(region.Instructions[index], region.Instructions[(index + 1)..exitIndex], region.Instructions[exitIndex], endsWhen);
            }
            else
            {
                Visit(region.Instructions[index]);
            }
        }

        return Map(region.Results);
    }

    private static bool CanThread(Region body) => body.Contains(Op.ExitUnless) && body.Descendants().Any(loop =>
        loop.Op == Op.Loop && loop.Body.Instructions.Index().Any(at => FindExit(loop.Body.Instructions, at.Index) is not null));

    /// <summary>The exit that the <c>if</c> at <paramref name="index"/> decides, and the branch on which it is taken.</summary>
    private static (int Index, bool EndsWhen)? FindExit(Instruction[] instructions, int index)
    {
        if (instructions[index] is not { Op: Op.If } branch)
        {
            return null;
        }

        int next = index + 1;
        while (next < instructions.Length && next - index <= MaxCopied && instructions[next] is { Regions: [], IsSpeculatable: true })
        {
            next++;
        }

        if (next == instructions.Length || instructions[next] is not { Op: Op.ExitUnless, Operands: [var goesOn, ..] })
        {
            return null;
        }

        return ValueOn(branch, true, goesOn) == false ? (next, true) : ValueOn(branch, false, goesOn) == false ? (next, false) : null;
    }

    /// <summary>What a condition is known to be after the given branch was taken.</summary>
    private static bool? ValueOn(Instruction branch, bool taken, Value condition) => condition switch
    {
        Constant constant => constant.Datum.AsBool,
        _ when condition == branch.Operands[0] => taken,
        { Definition: { Op: Op.Not } not } => !ValueOn(branch, taken, not.Operands[0]),
        _ when condition.Definition == branch =>
            ValueOn(branch, taken, (taken ? branch.Then : branch.Else).Results[Array.IndexOf(branch.Results, condition)]),
        _ => null,
    };

    private void Thread(Instruction branch, Instruction[] between, Instruction exit, bool endsWhen)
    {
        var (ending, continuing) = endsWhen ? (branch.Then, branch.Else) : (branch.Else, branch.Then);
        var condition = Map(branch.Operands[0]);
        var goesOn = endsWhen ? Builder.Unary(Op.Not, condition) : condition;

        // What the branch merely passes on goes round it: a buffer that went through would seem to be shared.
        var computed = ending.Instructions.SelectMany(instruction => instruction.Results).Intersect(ending.Results.OfType<Variable>()).ToArray();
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
