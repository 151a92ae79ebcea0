using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Winter.Ir;
using Winter.Runtime;
using static System.FormattableString;

namespace Winter.Marshalling;

/// <summary>What emitted code calls to read the host's sequences, and to make new ones for it.</summary>
internal static class Elements
{
    public static ReadOnlySpan<T> View<T>(T[] array) => array;

    public static ReadOnlySpan<T> View<T>(Span<T> span) => span;

    public static ReadOnlySpan<T> View<T>(ReadOnlySpan<T> span) => span;

    public static ReadOnlySpan<T> View<T>(Memory<T> memory) => memory.Span;

    public static ReadOnlySpan<T> View<T>(ReadOnlyMemory<T> memory) => memory.Span;

    public static ReadOnlySpan<T> View<T>(ArraySegment<T> segment) => segment;

    /// <summary>A sequence is the host's code, and may never end.</summary>
    public static ReadOnlySpan<T> Gather<T>(IEnumerable<T> items, ref RunState state, FaultSite site)
    {
        if (items is T[] or List<T>)
        {
            return items is List<T> list ? CollectionsMarshal.AsSpan(list) : (T[])items;
        }

        var (gathered, count) = (Array.Empty<T>(), 0);
        foreach (var item in items)
        {
            if (count == gathered.Length)
            {
                // Only the copy that Winter keeps is paid for, but there is no use in gathering more than that can be.
                long budget = state.Bytes;
                state.ReserveForHostValue((long)Count<T>(gathered, 0) * Unsafe.SizeOf<T>(), site);
                state.Bytes = budget;
                int room = (int)Math.Clamp(2L * count, 16, Primitives.MaxLength + 1L);
                gathered = Buffers.Blit(Buffers.New<T>(room, site), 0, gathered, 0, count);
            }

            gathered[count++] = item;
            state.AfterHostCall(site);
            state.BeforeHostCall(site);
        }

        return gathered.AsSpan(0, count);
    }

    /// <summary>The length, which must be the one that the Winter type fixes unless that is zero.</summary>
    public static int Count<T>(ReadOnlySpan<T> view, int fixedLength) => view.Length switch
    {
        var length when fixedLength > 0 && length != fixedLength =>
            throw new ArgumentException(
                Invariant($"Winter needs {fixedLength} elements here, and was given {length}.")),
        > Primitives.MaxLength =>
            throw new ArgumentException(Invariant($"A varray holds at most {Primitives.MaxLength} elements.")),
        var length => length,
    };

    public static T At<T>(ReadOnlySpan<T> view, int index) => view[index];

    public static T[] Copy<T>(ReadOnlySpan<T> view, ref RunState state, FaultSite site)
    {
        var copy = NewInput<T>(view.Length, ref state, site);
        view.CopyTo(copy);
        return copy;
    }

    public static List<T> ToList<T>(T[] array) => [.. array];

    /// <summary>
    /// Rows that one side shares are each copied for the other, so the copies are held to the call's limits.
    /// </summary>
    public static T[] New<T>(int length, ref RunState state, FaultSite site)
    {
        state.Reserve((long)length * Unsafe.SizeOf<T>(), site);
        return Buffers.New<T>(length, site);
    }

    /// <summary>Room for Winter's copy of the host's elements.</summary>
    public static T[] NewInput<T>(int length, ref RunState state, FaultSite site)
    {
        state.ReserveForHostValue((long)length * Unsafe.SizeOf<T>(), site);
        return Buffers.New<T>(length, site);
    }
}
