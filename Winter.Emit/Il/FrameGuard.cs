using System.Reflection.Emit;
using Winter.Runtime;
using Winter.Text;

namespace Winter.Il;

/// <summary>
/// A method's frame is made before its first instruction, so no check of its own can keep a large one from
/// overflowing the stack. Such a method is reached through a <i>guard</i>: a small one that looks for the room first.
/// </summary>
internal static class FrameGuard
{
    /// <summary>The method to call for one that is completely written: itself, or a guard if it needs one.</summary>
    public static DynamicMethod EntryTo(DynamicMethodWriter body, TextSpan span)
    {
        if (FrameBytes(body) <= StackRoom.SmallFrameBytes)
        {
            return body.Method;
        }

        var guard = body.Redeclare();
        Write(guard, body, span);
        return guard.Method;
    }

    public static void Write(DynamicMethodWriter guard, DynamicMethodWriter body, TextSpan span)
    {
        var site = guard.Embed(new FaultSite(FaultKind.StackOverflow, span));
        guard.Do(Code.Call(typeof(StackRoom), nameof(StackRoom.Require), Code.Of(FrameBytes(body)), site));
        guard.TailCall(body.Method, guard.Arguments);
    }

    // The JIT adds temporaries of its own to the locals.
    private static int FrameBytes(DynamicMethodWriter method) => int.CreateSaturating(method.Locals.Bytes * 3 / 2);
}
