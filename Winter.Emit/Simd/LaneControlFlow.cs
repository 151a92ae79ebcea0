using System.Reflection.Emit;
using System.Runtime.Intrinsics.X86;
using Winter.Il;
using Winter.Ir;

namespace Winter.Simd;

/// <summary>
/// Emits branches and loops for a batch: as jumps where the lanes agree, and by masks where they may not.
/// </summary>
internal sealed class LaneControlFlow(IlWriter il, LaneLayout layout, LaneValues values, RegionEmitter emitter)
{
    /// <summary>A branch that costs no more than this is run without asking whether any lane wants it.</summary>
    private const int MaxUnguardedCost = 16;

    private readonly Masks masks = values.Masks;

    /// <summary>The masks of the branches around the place being written, but for the innermost.</summary>
    private readonly Stack<Code[]> outerMasks = [];
    private RunningLoop? loop;
    private ParkingEmitter? parking;
    private Code[] entryMask = [];
    private int bypasses;

    /// <summary>The lanes that are active where the writer stands.</summary>
    public Code[] Mask { get; private set; } = [];

    /// <summary>Whether every lane that began the function is active where the writer stands.</summary>
    public bool IsUnmasked => Mask == entryMask;

    public void Begin(Code[] mask, ParkingEmitter? parker)
    {
        // Parking takes lanes out of the mask.
        Mask = entryMask = parker is null ? mask : Array.ConvertAll<Code, Code>(mask, il.Save);
        parking = parker;
    }

    public void EmitIf(Instruction branch)
    {
        if (values.Varies(branch.Condition))
        {
            EmitVaryingIf(branch);
            return;
        }

        var results = Array.ConvertAll(branch.Results, values.Declare);
        var after = il.NewLabel();
        if (Avx512F.IsSupported && HasVectorWork(branch.Then) && HasVectorWork(branch.Else))
        {
            EmitBypass(branch, results, after);
        }

        il.If(values.Scalar.Read(branch.Condition), () =>
        {
            emitter.Emit(branch.Then, () => Yield(results, branch.Results, branch.Then.Results));
            il.Jump(after);
        });
        emitter.Emit(branch.Else, () => Yield(results, branch.Results, branch.Else.Results));
        il.Mark(after);
    }

    /// <remarks>
    /// A lane that has left goes on computing rubbish, so the state needs no blending: only the results do.
    /// </remarks>
    public void EmitLoop(Instruction instruction)
    {
        var (outerLoop, outerMask, body) = (loop, Mask, instruction.Body);
        var state = Array.ConvertAll(body.Parameters, values.Declare);
        var results = Array.ConvertAll(instruction.Results, values.Declare);
        Yield(state, body.Parameters, instruction.Operands);
        Local[]? remaining = null;
        if (values.Uniformity.Diverges(instruction))
        {
            Mask = remaining = Array.ConvertAll(Mask, il.Save);
            Clear(results, instruction.Results);
        }

        loop = new RunningLoop(instruction.Results, results, remaining, il.NewLabel());
        var top = il.NewLabel();
        var countdown = parking?.Site.Loop == instruction ? parking.Enter(values, Mask) : null;
        il.Mark(top);
        if (countdown is not null)
        {
            var around = outerMasks.Append(outerMask).Select(mask => mask.Cast<Local>().ToArray());
            parking!.BeginTurn(values, countdown, Mask, around, loop.Exit);
        }

        emitter.Emit(body, () => Yield(state, body.Parameters, body.Results));
        il.Jump(top);
        il.Mark(loop.Exit);
        (loop, Mask) = (outerLoop, outerMask);
    }

    public void EmitExit(Instruction exit)
    {
        var (condition, given, running) = (exit.Condition, exit.Operands[1..], loop!);
        if (!values.Varies(condition))
        {
            il.Unless(values.Scalar.Read(condition), () =>
            {
                Yield(running.Results, running.Variables, given, running.Remaining is null ? null : Mask);
                il.Jump(running.Exit);
            });
            return;
        }

        // The last values that a lane is given are those of the turn on which it leaves.
        Yield(running.Results, running.Variables, given, Mask);
        Assign(running.Remaining!, masks.And(Mask, values.Read(condition)));
        il.JumpUnless(masks.Any(Mask), running.Exit);
    }

    private static bool NeedsGuard(Region region) => region.Size > MaxUnguardedCost
        || region.Effects != Effects.None
        || region.Descendants().Sum(instruction => instruction.Op.Describe().Cost) > MaxUnguardedCost;

    private bool HasVectorWork(Region branch) =>
        Array.Exists(branch.Instructions, instruction => values.Uniformity.ModeOf(instruction) != Mode.Uniform);

    /// <summary>
    /// Adds a way round both branches, which is never taken. Without it, the JIT keeps the comparisons that both make
    /// in mask registers, for any code that makes them again. If the branches chose those registers in different
    /// orders, the .NET 10 JIT rotates them through a move that it encodes wrongly, and one mask is lost.
    /// </summary>
    private void EmitBypass(Instruction branch, Local[][] results, Label after)
    {
        // No frame lies at such an address. Each has a number of its own, so that one test says nothing of the next.
        var never = Code.Op(OpCodes.Ceq, typeof(bool), KernelFrame.At(0), Code.Of(++bypasses).ToNative());
        il.If(never, () =>
        {
            Yield(results, branch.Results, [.. branch.Results.Select(result => Constant.Zero(result.Type))]);
            il.Jump(after);
        });
    }

    private void EmitVaryingIf(Instruction branch)
    {
        bool isThenSlow = NeedsGuard(branch.Then) || Divides(branch.Then);
        bool isElseSlow = NeedsGuard(branch.Else) || Divides(branch.Else);
        if (isThenSlow != isElseSlow && NextInChain(isThenSlow ? branch.Then : branch.Else) is null)
        {
            EmitOneSided(branch, isThenSlow);
        }
        else if (NeedsGuard(branch.Then) || NeedsGuard(branch.Else))
        {
            EmitMaskedIf(branch, Array.ConvertAll(branch.Results, values.Declare));
        }
        else
        {
            EmitSelection(branch);
        }

        // The divider takes one vector at a time, so it is worth asking whether any lane needs it.
        bool Divides(Region region) =>
            region.Descendants().Any(each => each.Op is Op.Sqrt or Op.Div && values.Varies(each.Result));
    }

    // Nothing in such branches reads the mask, unless it falls back to single lanes, and then all the outer ones may
    // run.
    private void EmitSelection(Instruction branch) => emitter.Emit(branch.Then, () => emitter.Emit(branch.Else, () =>
    {
        var condition = values.Read(branch.Condition);
        condition = branch.Results.Length > 1 ? Array.ConvertAll(condition, il.Keep) : condition;
        foreach (var (result, whenTrue, whenFalse) in branch.Results.Zip(branch.Then.Results, branch.Else.Results))
        {
            values.Save(result, masks.Select(condition, values.Read(whenTrue), values.Read(whenFalse)));
        }
    }));

    /// <summary>Gives all lanes the results of the quick branch, and runs the slow one only if any wants it.</summary>
    private void EmitOneSided(Instruction branch, bool isThenSlow)
    {
        var (slow, quick) = isThenSlow ? (branch.Then, branch.Else) : (branch.Else, branch.Then);
        var (outer, condition) = (Mask, values.Read(branch.Condition));
        var results = Array.ConvertAll(branch.Results, values.Declare);
        emitter.Emit(quick, () => Yield(results, branch.Results, quick.Results));

        // A branch that may run in any lane can do without the mask of a batch that is most likely full.
        bool ignoresMask = IsUnmasked && !NeedsGuard(slow);
        var taken = ignoresMask
            ? isThenSlow ? condition : masks.Not(condition)
            : [.. (isThenSlow ? masks.And(outer, condition) : masks.AndNot(outer, condition)).Select(il.Save)];
        il.If(masks.Any(taken), () =>
        {
            outerMasks.Push(outer);
            Mask = ignoresMask ? outer : taken;
            emitter.Emit(slow, () => Yield(results, branch.Results, slow.Results, taken));
            Mask = outerMasks.Pop();
        });
    }

    /// <summary>
    /// Runs each branch for the lanes that want it. A chain of <c>else if</c> shares its results and its masks, so that
    /// its length does not add to what is kept in registers or on the stack.
    /// </summary>
    private void EmitMaskedIf(Instruction first, Local[][] results)
    {
        var (outer, end) = (Mask, il.NewLabel());
        var taken = Array.ConvertAll(outer, part => il.Locals.Take(part.Type));
        var rest = Array.ConvertAll(outer, il.Save);
        Clear(results, first.Results);
        outerMasks.Push(outer);
        for (Instruction? branch = first; branch is not null;)
        {
            // A cheap branch goes first, so that the other can end the chain or continue it.
            bool isThenFirst = !NeedsGuard(branch.Then) || NeedsGuard(branch.Else);
            var (near, far) = isThenFirst ? (branch.Then, branch.Else) : (branch.Else, branch.Then);
            var condition = values.Read(branch.Condition);
            Assign(taken, isThenFirst ? masks.And(rest, condition) : masks.AndNot(rest, condition));
            Assign(rest, masks.AndNot(rest, taken));

            var skipped = il.NewLabel();
            Enter(near, taken, skipped);
            emitter.Emit(near, () => Yield(results, first.Results, near.Results, branch == first ? null : taken));
            il.Mark(skipped);

            Enter(far, rest, end);
            branch = NextInChain(far);
            if (branch is null)
            {
                emitter.Emit(far, () => Yield(results, first.Results, far.Results, rest));
            }
            else
            {
                emitter.Emit(far.Instructions, skipLast: 1);
            }
        }

        il.Mark(end);
        Mask = outerMasks.Pop();
    }

    /// <summary>The varying <c>if</c> that a branch ends with, if it is worth making part of the chain.</summary>
    private Instruction? NextInChain(Region branch) =>
        branch.Tail is { Op: Op.If } next && NeedsGuard(branch)
        && values.Varies(next.Condition) && values.Uniformity.ModeOf(next) == Mode.Vector
            ? next
            : null;

    private void Enter(Region branch, Local[] lanes, Label ifNone)
    {
        Mask = lanes;
        if (NeedsGuard(branch))
        {
            il.JumpUnless(masks.Any(lanes), ifNone);
        }
    }

    /// <summary>Hands values to the variables that receive them, in all lanes or only in those of a mask.</summary>
    private void Yield(Local[][] targets, Variable[] receivers, Value[] yielded, Code[]? only = null)
    {
        var parts = receivers.Select((receiver, i) => values.ReadFor(receiver, yielded[i])).ToArray();
        if (only is not null)
        {
            parts = [.. parts.Select((value, i) => masks.Select(only, value, targets[i]))];
        }

        il.AssignAll([.. targets.SelectMany(target => target)], [.. parts.SelectMany(value => value)]);
    }

    private void Assign(Local[] targets, Code[] parts)
    {
        foreach (var (target, part) in targets.Zip(parts))
        {
            il.Assign(target, part);
        }
    }

    // To the JIT, a local that may be read before it is written is alive from the method's start.
    private void Clear(Local[][] targets, Variable[] variables)
    {
        foreach (var (target, variable) in targets.Zip(variables))
        {
            var zero = layout.Vectors.Broadcast(layout.Number(variable.Type, default));
            Array.ForEach(target, part => il.Assign(part, zero));
        }
    }

    /// <summary><paramref name="Remaining"/> has the lanes still in the loop, if they may leave apart.</summary>
    private sealed record RunningLoop(Variable[] Variables, Local[][] Results, Local[]? Remaining, Label Exit);
}
