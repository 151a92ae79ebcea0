namespace Winter.Ir;

/// <summary>Walks the graph in which a function points to those that it calls or makes closures of.</summary>
internal static class CallGraph
{
    /// <summary>Even with no loop a call takes long, if each function calls the next many times.</summary>
    private const int MaxBriefInstructions = 1 << 20;

    public static IEnumerable<IrFunction> Callees(IrFunction function) => function.Body.Contains(Op.Call, Op.Closure)
        ? function.Body.Descendants().Where(i => i.Op is Op.Call or Op.Closure).Select(i => i.Callee)
        : [];

    /// <summary><paramref name="root"/> and all that it reaches, callees before callers.</summary>
    public static IEnumerable<IrFunction> Reachable(IrFunction root) =>
        Components(root, _ => false).SelectMany(component => component);

    public static bool MayTakeAnyTime(IrFunction root) =>
        root.Summary.Effects.HasFlag(Effects.Recurses) || root.Summary.Size > MaxBriefInstructions
        || Reachable(root).Any(
            each => each.Inlining != Inlining.SharedNever && (each.Body.HasLoops || each.Body.RunsHostCode));

    /// <summary>
    /// The strongly connected components that <paramref name="root"/> reaches, callees before callers, leaving out
    /// the functions for which <paramref name="isDone"/> holds.
    /// </summary>
    public static IEnumerable<List<IrFunction>> Components(IrFunction root, Func<IrFunction, bool> isDone) =>
        root.Body.Contains(Op.Call, Op.Closure) ? Search(root, isDone) : [[root]];

    /// <summary>Finds the summary of <paramref name="root"/>. A function still being defined may do anything.</summary>
    public static CallSummary Summarize(IrFunction root)
    {
        if (!root.IsDefined)
        {
            return CallSummary.Unknown;
        }

        if (!root.Body.Contains(Op.Call, Op.Closure))
        {
            return root.KnownSummary ??= Summarize([root]);
        }

        foreach (var component in Components(root, callee => callee.KnownSummary is not null || !callee.IsDefined))
        {
            var summary = Summarize(component);
            component.ForEach(function => function.KnownSummary ??= summary);
        }

        return root.KnownSummary!;
    }

    /// <summary>Tarjan's algorithm, with an explicit stack.</summary>
    private static IEnumerable<List<IrFunction>> Search(IrFunction root, Func<IrFunction, bool> isDone)
    {
        const int Finished = int.MaxValue;
        var lowLinks = new Dictionary<IrFunction, int>();
        var unassigned = new Stack<IrFunction>();
        var path = new Stack<(IrFunction Function, int Order, IEnumerator<IrFunction> Callees)>();

        Visit(root);
        while (path.TryPeek(out var top))
        {
            if (top.Callees.MoveNext())
            {
                Follow(top.Function, top.Callees.Current);
                continue;
            }

            path.Pop();
            if (lowLinks[top.Function] == top.Order)
            {
                yield return PopComponent(top.Function);
            }
            else
            {
                Follow(path.Peek().Function, top.Function);
            }
        }

        void Visit(IrFunction function)
        {
            path.Push((function, lowLinks.Count, Callees(function).GetEnumerator()));
            lowLinks.Add(function, lowLinks.Count);
            unassigned.Push(function);
        }

        void Follow(IrFunction caller, IrFunction callee)
        {
            if (lowLinks.TryGetValue(callee, out int link))
            {
                lowLinks[caller] = Math.Min(lowLinks[caller], link);
            }
            else if (!isDone(callee))
            {
                Visit(callee);
            }
        }

        List<IrFunction> PopComponent(IrFunction first)
        {
            List<IrFunction> component = [];
            do
            {
                component.Add(unassigned.Pop());
                lowLinks[component[^1]] = Finished;
            }
            while (component[^1] != first);
            return component;
        }
    }

    private static CallSummary Summarize(List<IrFunction> component)
    {
        var effects = Effects.None;
        int height = 0;
        long size = component.Sum(function => (long)function.Body.Size);
        bool isRecursive = component.Count > 1;
        var instructions = isRecursive
            ? component.SelectMany(function => function.Body.Descendants())
            : component[0].Body.Descendants();
        foreach (var instruction in instructions)
        {
            // A slot is private to its frame, so no caller can observe a store to it.
            effects |= instruction.Op == Op.StoreSlot ? Effects.Partial : instruction.OwnEffects;
            if (instruction.Op is not (Op.Call or Op.Closure))
            {
                continue;
            }

            if (instruction.Callee == component[0] || instruction.Callee.KnownSummary is not { } callee)
            {
                isRecursive = true;
            }
            else if (instruction.Op == Op.Call)
            {
                effects |= callee.Effects;
                height = Math.Max(height, callee.Height + 1);
                size += callee.Size;
            }
        }

        // What a function returns is immutable from then on, so two identical calls are still one.
        effects = isRecursive ? Effects.All : effects & ~Effects.Mutable;
        return new CallSummary(effects, isRecursive, height, int.CreateSaturating(size));
    }
}
