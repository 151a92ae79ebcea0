using System.Runtime.CompilerServices;

namespace Winter.Marshalling;

/// <summary>One node of a recursive value, on its way to the other side.</summary>
/// <param name="Identity">The object that tells it from other nodes: the host's own, or Winter's box.</param>
/// <param name="Value">What to convert.</param>
/// <param name="Convert">How to convert it. One object may be converted in several ways.</param>
/// <param name="Bytes">What to charge for it, beyond what converting it does.</param>
internal readonly record struct Node(object Identity, object? Value, NodeConversion Convert, int Bytes)
{
    // A host's record would compare and hash itself by recursion.
    public bool Equals(Node other) =>
        ReferenceEquals(Identity, other.Identity) && ReferenceEquals(Convert, other.Convert);

    public override int GetHashCode() => RuntimeHelpers.GetHashCode(Identity);
}
