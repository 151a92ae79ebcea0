using System.Runtime.CompilerServices;

namespace Winter.Runtime;

/// <summary>Finds more room on the stack than the runtime can be asked for, which is 64 KB or 128 KB.</summary>
internal static class StackRoom
{
    /// <summary>A frame of this size fits in the room that the runtime promises, and leaves enough to fault.</summary>
    public const int SmallFrameBytes = 32 << 10;

    /// <summary>Faults unless the runtime's promise would still hold below a frame of this size.</summary>
    public static void Require(int bytes, FaultSite site)
    {
        if (!HasRoom(bytes))
        {
            throw site.Fault();
        }
    }

    private static bool HasRoom(int bytes) =>
        RuntimeHelpers.TryEnsureSufficientExecutionStack() && (bytes <= 0 || HasRoomFurtherDown(bytes));

    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool HasRoomFurtherDown(int bytes)
    {
        // Using the room after the call keeps the JIT from doing without it.
        Span<bool> room = stackalloc bool[SmallFrameBytes];
        Volatile.Write(ref room[0], HasRoom(bytes - SmallFrameBytes));
        return room[0];
    }
}
