using System.Numerics;
using System.Runtime.CompilerServices;

namespace Winter.Tests.Marshalling;

internal enum Mode : byte { Flat, Smooth = 5 }

internal enum Side { Left = -1, Right = 1 }

internal record struct Particle(Vector3 Position, double Mass, bool IsAlive, byte Kind);

internal readonly record struct Named(string Name, int[] Scores);

internal record struct Pair<TFirst, TSecond>(TFirst First, TSecond Second);

internal sealed record Customer(string Name, int Age);

internal abstract record Shape;

internal sealed record Circle(double Radius) : Shape;

internal sealed record Box(double Width, double Height) : Shape;

internal sealed record Dot : Shape;

internal sealed record Blob : Shape;

// These are classes because a record compares and prints itself by recursion.
internal abstract class Chain<T>
{
    public sealed class End : Chain<T>;

    public sealed class Link(T head, Chain<T> tail) : Chain<T>
    {
        public T Head { get; } = head;

        public Chain<T> Tail { get; set; } = tail;
    }
}

internal sealed class Tree(Tree? left, Tree? right)
{
    public Tree? Left { get; } = left;

    public Tree? Right { get; } = right;
}

internal abstract record Folder
{
    public sealed record File(string Name) : Folder;

    public sealed record Directory(IEnumerable<Folder> Entries) : Folder;
}

[InlineArray(3)]
internal struct Three
{
    private int element;
}
