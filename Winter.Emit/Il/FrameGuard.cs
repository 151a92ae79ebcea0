using System.Reflection.Emit;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Il;

/// <summary>
/// A method's frame is made before its first instruction, so no check of its own can keep a large one from
/// overflowing the stack. Such a method is reached through a <i>guard</i>: a small one that looks for the room first.
/// </summary>
internal static class FrameGuard
{
    /// <summary>The JIT does not optimise a method with more IL than this, and then reuses no temporary.</summary>
    private const int MaxOptimizedBytes = 60_000;

    /// <summary>The method to call for one that is completely written: itself, or a guard if it needs one.</summary>
    /// <param name="body">The method.</param>
    /// <param name="function">The function that it was written from.</param>
    /// <param name="valueBytes">The size of a typical value in it.</param>
    public static DynamicMethod EntryTo(DynamicMethodWriter body, IrFunction function, int valueBytes)
    {
        Jit.Compile(body.Method);
        if (FrameBytes(body, function, valueBytes) <= StackRoom.SmallFrameBytes)
        {
            return body.Method;
        }

        var guard = body.Redeclare();
        Write(guard, body, function, valueBytes);
        return guard.Method;
    }

    public static void Write(DynamicMethodWriter guard, DynamicMethodWriter body, IrFunction function, int valueBytes)
    {
        var bytes = Code.Of(FrameBytes(body, function, valueBytes));
        var site = guard.Embed(new FaultSite(FaultKind.StackOverflow, function.Span));
        guard.Do(Code.Call(typeof(StackRoom), nameof(StackRoom.Require), bytes, site));
        guard.TailCall(body.Method, guard.Arguments);
    }

    /// <summary>An estimate, on the high side, since the JIT adds temporaries of its own to the locals.</summary>
    private static int FrameBytes(DynamicMethodWriter body, IrFunction function, int valueBytes)
    {
        long unoptimized = body.Generator.ILOffset > MaxOptimizedBytes ? (long)function.Body.Size * valueBytes : 0;
        return int.CreateSaturating((body.Locals.Bytes * 3 / 2) + unoptimized);
    }
}
