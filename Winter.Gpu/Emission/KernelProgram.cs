using Winter.Gpu.Eligibility;
using Winter.Ir;
using Winter.Passes;
using Winter.Runtime;

namespace Winter.Gpu.Emission;

/// <summary>
/// A kernel that is optimised and eligible, with what both its code and its launches must know of it.
/// </summary>
internal sealed class KernelProgram
{
    private readonly Dictionary<Instruction, int> siteNumbers = [];
    private readonly List<FaultSite> sites = [];

    /// <summary>Throws a <see cref="WinterCompileException"/> if the device cannot run the plan.</summary>
    public KernelProgram(KernelPlan plan, RunLimits limits, DeviceProfile device)
    {
        (Plan, Limits, Device) = (plan, limits, device);
        Root = Pipeline.For(Target.Gpu, CountsSteps ? Metering.Steps : Metering.None).Run(plan.Function);
        EligibilityCheck.Require(plan.Function, Root, device);
        Functions = [.. CallGraph.Reachable(Root)];
        Windows = [.. Root.Body.Instructions.Select(instruction => instruction.Detail).OfType<Window>()];
        Work = new Work(Functions);
        Records = new RecordLayout(Root, Work);
        foreach (var body in Functions.Select(function => function.Body))
        {
            AddTables(body.Results);
            foreach (var instruction in body.Descendants())
            {
                AddTables(instruction.Operands.Concat(instruction.Regions.SelectMany(region => region.Results)));
                AddSite(instruction);
            }
        }
    }

    public KernelPlan Plan { get; }

    /// <summary>Only the step budget needs code. A kernel allocates nothing, and the host watches the time.</summary>
    public RunLimits Limits { get; }

    public bool CountsSteps => Limits.Steps is not null;

    public DeviceProfile Device { get; }

    public IrFunction Root { get; }

    /// <summary>Callees before callers, and so the root last.</summary>
    public IReadOnlyList<IrFunction> Functions { get; }

    /// <summary>The most that the arrays of one element take.</summary>
    public long SlotBytes => Functions.Sum(Slots.BytesOf);

    /// <summary>Where the root reads and writes ports itself, besides the columns of the plan.</summary>
    public IReadOnlyList<Window> Windows { get; }

    public Work Work { get; }

    public RecordLayout Records { get; }

    public DataImage Tables { get; } = new();

    public IReadOnlyList<FaultSite> Sites => sites;

    public int SiteOf(Instruction instruction) => siteNumbers[instruction];

    private void AddTables(IEnumerable<Value> values)
    {
        foreach (var constant in values.OfType<Constant>().Where(constant => constant.Type.Form == Form.Buffer))
        {
            Tables.Add(constant.Table);
        }
    }

    private void AddSite(Instruction instruction)
    {
        if (instruction.Op is Op.Check or Op.Step && siteNumbers.TryAdd(instruction, sites.Count))
        {
            var kind = instruction.Op == Op.Step ? FaultKind.StepLimit : instruction.Fault;
            sites.Add(new FaultSite(kind, instruction.Span, instruction.Operands is [_, { Type.Kind: Kind.U64 }, ..]));
        }
    }
}
