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
        Walk(function.Body, default);
    }

    public List<Handover> Handovers { get; } = [];

    /// <summary>The buffers that are returned, passed to a call, or put in memory.</summary>
    public HashSet<Variable> Escaping { get; } = [];

    /// <summary>The buffers that something else may go on referring to, after they are handed on or copied.</summary>
    public HashSet<Variable> Aliased { get; } = [];

    public static bool IsBuffer(Value value) => value.Type.Form == Form.Buffer;

    /// <summary>Whether nothing reads the source of a copy after it.</summary>
    public bool IsLastUse(Instruction copy) => lastCopies.Contains(copy);

    /// <summary>Walks a branch, or the body of <paramref name="loop"/> as it stands at the given place.</summary>
    private void Walk(Region region, Place outside, Instruction? loop = null)
    {
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack((region, outside, loop), s => Walk(s.region, s.outside, s.loop));
            return;
        }

        var place = loop is null ? outside : new Place(outside.Depth + 1, Floor: outside.Depth + 1);
        var leaving = place with { Floor = outside.Floor };
        int start = madeLive.Count;
        if (loop is not null)
        {
            Enter(region, place);
            HandOver(loop, region.Results, region.Parameters, place);
        }

        Ending? ending = null;
        for (int i = region.Instructions.Length - 1; i >= 0; i--)
        {
            var instruction = region.Instructions[i];
            switch (instruction.Op)
            {
                // The rest of the body does not run once the loop is left, so its reads do not count.
                case Op.ExitUnless:
                    ending = Ending.Before(region.Instructions, i);
                    var readOtherwise = Forget(start);
                    HandOver(loop!, instruction.Operands[1..], loop!.Results, leaving);
                    Read(readOtherwise);
                    break;
                case Op.If when instruction == ending?.Branch:
                    readOtherwise = Forget(start);
                    Read(ending.Exit.Operands);
                    WalkBranch(instruction, ending.Region, leaving);
                    Read(readOtherwise);
                    break;
                case Op.If:
                    WalkIf(instruction, place);
                    break;
                case Op.Loop:
                    Walk(instruction.Body, place, instruction);
                    HandOver(instruction, instruction.Operands, instruction.Body.Parameters, place);
                    break;
                case Op.Select when IsBuffer(instruction.Result):
                    var sharing = place with { Floor = int.MaxValue };
                    HandOver(instruction, instruction.Operands[1..2], instruction.Results, sharing);
                    HandOver(instruction, instruction.Operands[2..], instruction.Results, sharing);
                    break;
                default:
                    Visit(instruction, place);
                    break;
            }
        }
    }

    private void WalkIf(Instruction branch, Place place)
    {
        int start = madeLive.Count;
        WalkBranch(branch, branch.Then, place);
        var readByThen = Forget(start);
        WalkBranch(branch, branch.Else, place);
        Read(readByThen);
    }

    private void WalkBranch(Instruction branch, Region region, Place place)
    {
        Enter(region, place);
        HandOver(branch, region.Results, branch.Results, place);
        Walk(region, place);
    }

    /// <summary>Takes back the reads that were found since there were so many, and gives their buffers.</summary>
    private Value[] Forget(int start)
    {
        var read = madeLive[start..];
        madeLive.RemoveRange(start, read.Count);
        read.ForEach(variable => isLive[variable.Id] = false);
        return [.. read];
    }

    private void Enter(Region region, Place place)
    {
        foreach (var variable in region.Instructions.SelectMany(i => i.Results).Concat(region.Parameters))
        {
            loopDepths[variable.Id] = place.Depth;
        }
    }

    private void Visit(Instruction instruction, Place place)
    {
        var operands = instruction.Operands;
        if (instruction.Op == Op.Copy && IsLastRead(operands[0], place))
        {
            lastCopies.Add(instruction);
        }

        var given = instruction.Op switch
        {
            Op.Load or Op.Capacity or Op.Copy or Op.Blit => [],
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

    private bool IsLastRead(Value buffer, Place place) =>
        buffer is Variable variable && !isLive[variable.Id] && loopDepths[variable.Id] >= place.Floor;

    private void HandOver(Instruction owner, Value[] sources, Variable[] targets, Place place)
    {
        for (int i = 0; i < sources.Length; i++)
        {
            if (!IsBuffer(sources[i]))
            {
                continue;
            }

            bool isMove = IsLastRead(sources[i], place)
                && Array.IndexOf(sources, sources[i]) == Array.LastIndexOf(sources, sources[i]);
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

    /// <param name="Depth">The number of loops around a place.</param>
    /// <param name="Floor">A buffer from fewer loops deep than this may be read there again, on a later turn.</param>
    private readonly record struct Place(int Depth, int Floor);
}
