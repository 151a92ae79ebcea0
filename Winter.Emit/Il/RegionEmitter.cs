using Winter.Ir;
using Winter.Text;

namespace Winter.Il;

/// <summary>The walk that every IL back end makes over a function: in order, freeing locals as values die.</summary>
internal abstract class RegionEmitter(IlWriter il, Schedule schedule)
{
    public IlWriter Il { get; } = il;

    public Schedule Schedule { get; } = schedule;

    /// <summary>Writes the IL for one instruction and for all that is nested in it.</summary>
    public abstract void Translate(Instruction instruction);

    /// <summary>Writes a region, and then lets <paramref name="yield"/> use its results.</summary>
    public void Emit(Region region, Action yield)
    {
        Emit(region.Instructions);
        yield();
        Il.Locals.Release(Schedule.DeadAfter(region));
    }

    public void Emit(Instruction[] instructions, int skipLast = 0)
    {
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack((instructions, skipLast), state => Emit(state.instructions, state.skipLast));
            return;
        }

        foreach (var instruction in instructions.AsSpan(..^skipLast))
        {
            CompileBudget.Poll(instruction.Span);
            int mark = Il.Locals.Mark;
            Translate(instruction);
            Il.Locals.Give(instruction, mark);
            Il.Locals.Release(Schedule.DeadAfter(instruction));
        }
    }
}
