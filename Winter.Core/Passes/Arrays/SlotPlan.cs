using Winter.Ir;
using Winter.Text;

namespace Winter.Passes;

/// <summary>
/// Gives a home to each buffer that can leave the heap. A store keeps its operand's home, and so does a branch or a
/// loop when it can. Where it cannot, it has a home of its own, into which what it is handed is copied.
/// </summary>
internal sealed class SlotPlan
{
    private readonly Dictionary<Variable, Web> webs = [];
    private readonly Dictionary<Value, Home> homes = [];
    private readonly Dictionary<Variable, Home> staging = [];
    private readonly ILookup<Variable, Handover> incoming;
    private readonly Ownership ownership;

    public SlotPlan(IrFunction function, long maxBytes, bool includesTables)
    {
        var flow = new BufferFlow(function);
        incoming = flow.Handovers.ToLookup(handover => handover.Target);

        // A loop that cannot take over its first state's home copies it, and so owns what it has.
        ownership = new Ownership(function, flow, isCopiedIn: _ => true);
        foreach (var web in Webs.FindLocal(function, flow, includesTables))
        {
            web.Members.ForEach(member => webs[member] = web);
        }

        Assign(function.Body);
        KeepWithin(maxBytes);
    }

    public IEnumerable<Home> Homes => homes.Values.Concat(staging.Values).Distinct();

    public Home? HomeOf(Value buffer) => homes.GetValueOrDefault(buffer);

    /// <summary>
    /// Where a loop's next state waits, if it lies in a home that another part of the state is to overwrite.
    /// </summary>
    public Home? StagingFor(Variable parameter) => staging.GetValueOrDefault(parameter);

    private void Assign(Region region)
    {
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack(region, Assign);
            return;
        }

        foreach (var instruction in region.Instructions)
        {
            if (instruction.Op == Op.Loop)
            {
                AssignLoop(instruction);
            }
            else
            {
                Array.ForEach(instruction.Regions, Assign);
            }

            foreach (var result in instruction.Results.Where(webs.ContainsKey))
            {
                homes[result] = instruction.Op is Op.Store or Op.Blit
                    ? homes[instruction.Operands[0]]
                    : incoming[result].Select(handover => HomeOf(handover.Source)).Distinct().ToArray() is [{ } common]
                        ? common
                        : new Home(webs[result]);
            }
        }
    }

    private void AssignLoop(Instruction loop)
    {
        var state = loop.Body.Parameters.Zip(loop.Body.Results).Where(pair => webs.ContainsKey(pair.First)).ToList();
        foreach (var (parameter, _) in state)
        {
            var entry = incoming[parameter].First(handover => handover.IsEntry);
            homes[parameter] =
                ownership.Transfers(entry) && HomeOf(entry.Source) is { } home ? home : new Home(webs[parameter]);
        }

        Assign(loop.Body);
        state.RemoveAll(pair => HomeOf(pair.Second) == homes[pair.First]);
        var overwritten = state.Select(pair => homes[pair.First]).ToHashSet();
        var endangered = state.Where(pair => HomeOf(pair.Second) is { } home && overwritten.Contains(home));
        foreach (var (parameter, _) in endangered)
        {
            staging[parameter] = new Home(webs[parameter]);
        }
    }

    // The smallest webs go first, since each saves an allocation for the least room.
    private void KeepWithin(long maxBytes)
    {
        var sizes = Homes.AggregateBy(
            home => home.Web, 0L, (bytes, home) => bytes + ((long)home.Web.Length * home.Element.ElementBytes));
        foreach (var (web, _) in sizes.OrderBy(size => size.Value).SkipWhile(size => (maxBytes -= size.Value) >= 0))
        {
            web.Members.ForEach(member => homes.Remove(member));
            web.Members.ForEach(member => staging.Remove(member));
        }
    }
}
