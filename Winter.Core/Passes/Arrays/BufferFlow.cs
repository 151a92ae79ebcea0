using Winter.Ir;
using Winter.Text;

namespace Winter.Passes;

/// <summary>
/// Finds where the buffers of a function go, and which use of each is its last. It walks backwards, once.
/// </summary>
internal sealed class BufferFlow
{
    private readonly bool[] isLive;
    private readonly List<Variable> madeLive = [];
    private readonly int[] loopDepths;
    private readonly HashSet<Instruction> lastCopies = [];

    public BufferFlow(IrFunction function)
    {
        isLive = new bool[function.VariableCount];
        loopDepths = new int[function.VariableCount];
        Escaping.UnionWith(function.Body.Results.OfType<Variable>());
        Read(function.Body.Results);
        Walk(function.Body, null, 0);
    }

    public List<Handover> Handovers { get; } = [];

    /// <summary>The buffers that are returned, passed to a call, or put in memory.</summary>
    public HashSet<Variable> Escaping { get; } = [];

    /// <summary>The buffers that something else may go on referring to, after they are handed on or copied.</summary>
    public HashSet<Variable> Aliased { get; } = [];

    public static bool IsBuffer(Value value) => value.Type.Form == Form.Buffer;

    /// <summary>Whether nothing reads the source of a copy after it.</summary>
    public bool IsLastUse(Instruction copy) => lastCopies.Contains(copy);

    private void Walk(Region region, Instruction? loop, int depth)
    {
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack((region, loop, depth), s => Walk(s.region, s.loop, s.depth));
            return;
        }

        for (int i = region.Instructions.Length - 1; i >= 0; i--)
        {
            var instruction = region.Instructions[i];
            switch (instruction.Op)
            {
                case Op.If:
                    WalkIf(instruction, depth);
                    break;
                case Op.Loop:
                    Enter(instruction.Body, depth + 1);
                    HandOver(instruction, instruction.Body.Results, instruction.Body.Parameters, depth + 1);
                    Walk(instruction.Body, instruction, depth + 1);
                    HandOver(instruction, instruction.Operands, instruction.Body.Parameters, depth);
                    break;
                case Op.ExitUnless:
                    // The rest of the body does not run once the loop has ended, so its reads do not count.
                    HandOver(loop!, instruction.Operands[1..], loop!.Results, depth, isExit: true);
                    break;
                case Op.Select when IsBuffer(instruction.Result):
                    HandOver(instruction, instruction.Operands[1..2], instruction.Results, depth: -1);
                    HandOver(instruction, instruction.Operands[2..], instruction.Results, depth: -1);
                    break;
                default:
                    Visit(instruction, depth);
                    break;
            }
        }
    }

    private void WalkIf(Instruction branch, int depth)
    {
        int start = madeLive.Count;
        WalkBranch(branch.Then);
        var readByThen = madeLive[start..];
        madeLive.RemoveRange(start, readByThen.Count);
        readByThen.ForEach(variable => isLive[variable.Id] = false);
        WalkBranch(branch.Else);
        Read([.. readByThen]);

        void WalkBranch(Region region)
        {
            Enter(region, depth);
            HandOver(branch, region.Results, branch.Results, depth);
            Walk(region, null, depth);
        }
    }

    private void Enter(Region region, int depth)
    {
        foreach (var variable in region.Instructions.SelectMany(i => i.Results).Concat(region.Parameters))
        {
            loopDepths[variable.Id] = depth;
        }
    }

    private void Visit(Instruction instruction, int depth)
    {
        var operands = instruction.Operands;
        if (instruction.Op == Op.Copy && operands[0] is Variable source && !isLive[source.Id]
            && loopDepths[source.Id] == depth)
        {
            lastCopies.Add(instruction);
        }

        var given = instruction.Op switch
        {
            Op.Load or Op.Copy or Op.Blit => [],
            Op.Store => operands[2..],
            _ => operands,
        };
        foreach (var buffer in given.OfType<Variable>().Where(IsBuffer))
        {
            // A function of the program's can keep a buffer only in what it returns, or in what it gives the host.
            Escaping.Add(buffer);
            if (instruction.Op != Op.Call || instruction.Results.Any(result => result.Type.IsReference)
                || instruction.Effects.HasFlag(Effects.CallsImpureHost))
            {
                Aliased.Add(buffer);
            }
        }

        Read(operands);
    }

    /// <summary>A buffer from outside the loop at <paramref name="depth"/> is read again on its next turn.</summary>
    private void HandOver(Instruction owner, Value[] sources, Variable[] targets, int depth, bool isExit = false)
    {
        for (int i = 0; i < sources.Length; i++)
        {
            if (!IsBuffer(sources[i]))
            {
                continue;
            }

            var variable = sources[i] as Variable;
            bool isMove = variable is not null && (isExit || !isLive[variable.Id]) && loopDepths[variable.Id] == depth
                && Array.IndexOf(sources, variable) == Array.LastIndexOf(sources, variable);
            Handovers.Add(new Handover(sources[i], targets[i], owner, sources, targets, isMove));
        }

        Read(sources);
    }

    private void Read(Value[] values)
    {
        foreach (var value in values)
        {
            if (value is Variable variable && IsBuffer(variable) && !isLive[variable.Id])
            {
                isLive[variable.Id] = true;
                madeLive.Add(variable);
            }
        }
    }
}
