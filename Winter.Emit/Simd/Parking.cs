using System.Numerics;
using System.Runtime.CompilerServices;

namespace Winter.Simd;

/// <summary>
/// Decides when a batch should leave off the few lanes that are still in a loop: once the others have stood idle for as
/// long as moving those would take. It is part of a frame's header.
/// </summary>
internal struct Parking
{
    /// <summary>Moving an element takes about as long as one lane stands idle between this many looks.</summary>
    public const int UsualPrice = 8;

    public int TurnsBetweenLooks;
    public int Price;
    public bool IsAllowed;

    /// <summary>How often the running code would have parked, if it had been allowed to.</summary>
    public int Regrets;

    /// <summary>A bit for each lane that the last batch left off.</summary>
    public ulong Parked;

    private ulong entered;
    private long idle;

    /// <summary>Notes the lanes that start the loop, and gives the number of turns until the first look.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Enter(ulong lanes)
    {
        (entered, idle) = (lanes, 0);
        return TurnsBetweenLooks;
    }

    /// <summary>Some lane must have left the loop, since the code after it counts on an active one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryPark(ulong remaining, int lanes)
    {
        int busy = BitOperations.PopCount(remaining);
        idle += lanes - busy;
        if (2 * busy > lanes || idle < busy * Price || remaining == entered)
        {
            return false;
        }

        Regrets++;
        Parked = IsAllowed ? remaining : 0;
        return IsAllowed;
    }
}
