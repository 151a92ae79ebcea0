using Winter.Ir;

namespace Winter.Passes;

/// <summary>
/// Moves the work that only an exit needs to after its loop, as the <i>epilogue</i> of that exit. In the loop, a batch
/// would do it on every turn on which some lane leaves. After the loop, it does it once for all of them.
/// </summary>
/// <remarks>
/// The new loop gives the number of the epilogue to run, and what that reads. Exits without one come last.
/// </remarks>
internal sealed class Epilogues : Rewriter
{
    /// <summary>Work that costs no more than this gains too little from moving.</summary>
    private const int MaxCostLeft = 8;

    private readonly int[] uses;
    private readonly Dictionary<Instruction, List<Epilogue>> byLoop = [];

    private Epilogues(IrFunction source) : base(source, new IrBuilder())
    {
        uses = new int[source.VariableCount];
        var used = source.Body.Instructions.SelectMany(instruction => instruction.Uses()).Concat(source.Body.Results);
        foreach (var variable in used.OfType<Variable>())
        {
            uses[variable.Id]++;
        }

        // The array passes follow a buffer from where it is made, and would lose it among the shared places.
        foreach (var loop in source.Body.Descendants().Where(i => i.Op == Op.Loop && !i.Results.Any(IsReference)))
        {
            if (Plan(loop) is [_, ..] epilogues)
            {
                byLoop[loop] = epilogues;
            }
        }
    }

    /// <summary>An ending that has moved may have stood between a condition and its exit.</summary>
    public static IrFunction Run(IrFunction function) =>
        function.Body.Contains(Op.ExitUnless) && new Epilogues(function) is { byLoop.Count: > 0 } pass
            ? ExitThreading.Run(Simplifier.Run(pass.Run()))
            : function;

    protected override Value[] Rewrite(Instruction instruction) =>
        byLoop.TryGetValue(instruction, out var epilogues) ? Split(instruction, epilogues) : base.Rewrite(instruction);

    private static bool IsReference(Value value) => value.Type.IsReference;

    private List<Epilogue> Plan(Instruction loop)
    {
        var body = loop.Body.Instructions;
        var local = body.SelectMany(instruction => instruction.Results).Concat(loop.Body.Parameters).ToHashSet();
        return
        [
            .. Enumerable.Range(0, body.Length)
                .Where(index => body[index].Op == Op.ExitUnless)
                .Select(index => Gather(body, index, local))
                .Where(epilogue => epilogue.Pays && !epilogue.Reads.Any(IsReference)),
        ];
    }

    /// <summary>Finds what nothing but the exit at an index needs, going back as far as the exit before it.</summary>
    private Epilogue Gather(Instruction[] body, int index, HashSet<Variable> local)
    {
        var (exit, ending) = (body[index], Ending.Before(body, index));
        var needed = new OrderedDictionary<Variable, int>();
        var work = new Stack<Instruction>();
        Need(exit.Operands.Skip(1));
        while (--index >= 0 && body[index] is { Op: not Op.ExitUnless } instruction)
        {
            bool canMove = instruction == ending?.Branch || instruction.Effects is Effects.None or Effects.Partial;
            if (canMove && instruction.Results.All(result => needed.GetValueOrDefault(result) == uses[result.Id]))
            {
                work.Push(instruction);
                Need(instruction.Uses());
            }
        }

        return new Epilogue(exit, [.. work], ending, [.. needed.Keys.Except(work.SelectMany(i => i.Results))]);

        void Need(IEnumerable<Value> values)
        {
            foreach (var variable in values.OfType<Variable>().Where(local.Contains))
            {
                needed[variable] = needed.GetValueOrDefault(variable) + 1;
            }
        }
    }

    private Value[] Split(Instruction loop, List<Epilogue> epilogues)
    {
        var room = new SharedPlaces([IrType.I32]);
        bool hasPlainExit = loop.Body.Instructions.Count(i => i.Op == Op.ExitUnless) > epilogues.Count;
        var places = epilogues.ConvertAll(epilogue => room.Share(epilogue.Reads));
        if (hasPlainExit)
        {
            places.Add(room.Share(loop.Results));
        }

        var moved = epilogues.SelectMany(epilogue => epilogue.Work).ToHashSet();
        var outcome = Builder.Loop(Map(loop.Operands), [.. room.Types], state =>
        {
            Replace(loop.Body.Parameters, state);
            int passed = 0;
            foreach (var instruction in loop.Body.Instructions.Where(instruction => !moved.Contains(instruction)))
            {
                if (instruction.Op != Op.ExitUnless)
                {
                    Visit(instruction);
                    continue;
                }

                var (number, given) = passed < epilogues.Count && epilogues[passed].Exit == instruction
                    ? (passed, Map(epilogues[passed++].Reads))
                    : (epilogues.Count, Map(instruction.Operands.AsSpan(1)));
                Builder.Span = instruction.Span;
                Builder.ExitUnless(Map(instruction.Condition), room.Fill(number, places[number], given));
            }

            return Map(loop.Body.Results);
        });

        return Choose(0);

        Value[] Choose(int number) => number == places.Count - 1 ? Finish(number) : Builder.If(
            Builder.Binary(Op.Eq, outcome[0], Constant.Of(number)), () => Finish(number), () => Choose(number + 1));

        Value[] Finish(int number)
        {
            var given = Array.ConvertAll(places[number], place => outcome[place]);
            return number < epilogues.Count ? Copy(epilogues[number], given) : given;
        }
    }

    private Value[] Copy(Epilogue epilogue, Value[] given)
    {
        Replace(epilogue.Reads, given);
        foreach (var instruction in epilogue.Work)
        {
            if (instruction == epilogue.Ending?.Branch)
            {
                Replace(instruction.Results, CopyRegion(epilogue.Ending.Region));
            }
            else
            {
                Visit(instruction);
            }
        }

        return Map(epilogue.Exit.Operands.AsSpan(1));
    }

    /// <summary><paramref name="Reads"/> has the variables of the loop that the work and the exit read.</summary>
    private sealed record Epilogue(Instruction Exit, Instruction[] Work, Ending? Ending, Variable[] Reads)
    {
        /// <summary>Each value that an exit gives costs a blend on every turn.</summary>
        public bool Pays => Work.SelectMany(i => i.SelfAndDescendants()).Sum(i => i.Op.Describe().Cost)
            > MaxCostLeft + Math.Max(0, Reads.Length - Exit.Operands.Length);
    }
}
