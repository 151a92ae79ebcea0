using System.Runtime.CompilerServices;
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

    public static ReadOnlySpan<T> View<T>(IEnumerable<T> items) => items as T[] ?? [.. items];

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

    public static T[] Copy<T>(ReadOnlySpan<T> view) => view.ToArray();

    public static List<T> ToList<T>(T[] array) => [.. array];

    /// <summary>
    /// Rows that Winter shares are each copied for the host, so the copies are held to the call's limits.
    /// </summary>
    public static T[] New<T>(int length, ref RunState state, FaultSite site)
    {
        state.Reserve((long)length * Unsafe.SizeOf<T>(), site);
        return Buffers.New<T>(length, site);
    }
}
