using Winter.Runtime;

namespace Winter.Marshalling;

/// <summary>
/// Converts a recursive value from its leaves up, with no recursion, so it may be of any depth. A first try at a node
/// only finds the nodes below it, and a second comes when those are done. A node that is shared is converted once, so
/// a small value never unfolds into a huge one.
/// </summary>
internal sealed class NodeWalk
{
    private static readonly object Waiting = new();

    private readonly Dictionary<Node, object?> converted = [];
    private readonly Stack<Node> pending = new();
    private bool hasGivenStandIn;

    private NodeWalk()
    {
    }

    /// <summary>Gives what a node becomes. Inside a try that will be made again, it may give the stand-in.</summary>
    public static object? Convert(Node node, object? standIn, ref RunState state, FaultSite site)
    {
        if (state.Walk is NodeWalk running)
        {
            return running.Find(node, standIn);
        }

        try
        {
            var walk = new NodeWalk();
            state.Walk = walk;
            return walk.Run(node, ref state, site);
        }
        finally
        {
            state.Walk = null;
        }
    }

    /// <summary>Whether the try in progress will be made again, so that what it makes is thrown away.</summary>
    public static bool HasGivenStandIn(ref RunState state) => state.Walk is NodeWalk { hasGivenStandIn: true };

    private static ArgumentException Refuse(Node node, string fault) =>
        new($"A {ClrNames.Of(node.Identity.GetType())} that {fault} cannot be given to Winter.");

    private object? Find(Node node, object? standIn)
    {
        if (converted.TryGetValue(node, out object? result))
        {
            return result == Waiting ? throw Refuse(node, "holds itself") : result;
        }

        pending.Push(node);
        hasGivenStandIn = true;
        return standIn;
    }

    private object? Run(Node root, ref RunState state, FaultSite site)
    {
        pending.Push(root);
        while (pending.TryPeek(out var node))
        {
            bool isFirstTry = converted.TryAdd(node, Waiting);
            if (!isFirstTry && converted[node] != Waiting)
            {
                pending.Pop();
                continue;
            }

            state.ReserveForHostValue(isFirstTry ? node.Bytes : 0, site);
            long budget = state.Bytes;
            hasGivenStandIn = false;
            object? result = node.Convert(node.Value, ref state, site);
            if (!hasGivenStandIn)
            {
                converted[pending.Pop()] = result;
            }
            else
            {
                // What is thrown away is not charged for.
                state.Bytes = isFirstTry ? budget : throw Refuse(node, "changes as it is read");
            }
        }

        return converted[root];
    }
}
