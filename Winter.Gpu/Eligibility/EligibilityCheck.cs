using Winter.Diagnostics;
using Winter.Ir;
using Winter.Text;

namespace Winter.Gpu.Eligibility;

/// <summary>
/// Decides whether a device can run a kernel. It judges optimised code, in which known closures have become calls, tail
/// calls loops and fixed arrays slots. Whatever still needs a heap, a stack or the host is an error.
/// </summary>
internal sealed class EligibilityCheck
{
    /// <summary>Half of the most that CUDA gives a thread, which leaves room for spilled registers.</summary>
    public const int MaxSlotBytes = 256 << 10;

    /// <summary>
    /// ILGPU recurses over a function's blocks, on threads of its own, and this many fit in a stack of 1 MB. Outlining
    /// keeps a function far smaller unless its branches use a slot.
    /// </summary>
    public const int MaxBranches = 1000;

    /// <summary>ILGPU and the drivers recurse over calls, and a GPU thread's stack is small.</summary>
    public const int MaxCallDepth = 200;

    private readonly Lazy<CallChains> chains;
    private readonly DeviceProfile device;
    private readonly DiagnosticBag bag = new();
    private readonly HashSet<TextSpan> reported = [];
    private bool hasReportedDouble;

    private EligibilityCheck(IrFunction lowered, DeviceProfile device)
    {
        chains = new(() => new CallChains(lowered));
        this.device = device;
    }

    /// <summary>
    /// Throws a <see cref="WinterCompileException"/> unless <paramref name="device"/> can run the kernel.
    /// </summary>
    /// <param name="lowered">The kernel's function as lowered.</param>
    /// <param name="optimized">What the pipeline made of it.</param>
    /// <param name="device">The device.</param>
    public static void Require(IrFunction lowered, IrFunction optimized, DeviceProfile device)
    {
        var check = new EligibilityCheck(lowered, device);
        foreach (var component in CallGraph.Components(optimized, _ => false))
        {
            var cycle = component.ToHashSet();
            foreach (var instruction in component.SelectMany(function => function.Body.Descendants()))
            {
                check.Judge(instruction, cycle);
            }
        }

        if (!check.bag.HasErrors)
        {
            check.JudgeWhole(optimized);
        }

        if (check.bag.HasErrors)
        {
            var sorted = new DiagnosticBag();
            sorted.AddInSourceOrder(check.bag.Items);
            throw new WinterCompileException(sorted.Items);
        }
    }

    private static bool IsDouble(Value value) => value.Type.Kind == Kind.F64;

    private void Judge(Instruction instruction, HashSet<IrFunction> cycle)
    {
        switch (instruction.Op)
        {
            case Op.New or Op.Copy when instruction.Detail is not FixedColumn:
                Report(instruction.Span, bag.SizeNotFixedOnGpu);
                break;
            case Op.New or Op.Copy when Slots.BytesOf(instruction) > MaxSlotBytes:
                Report(instruction.Span, place => bag.ArraysTooLargeForGpu(place, MaxSlotBytes));
                break;
            case Op.New or Op.Copy:
                Report(instruction.Span, bag.ArrayNotLocalOnGpu);
                break;
            case Op.Call when cycle.Contains(instruction.Callee):
                Report(instruction.Span, place => bag.RecursionOnGpu(place, instruction.Callee.Name));
                break;
            case Op.CallClosure:
                Report(instruction.Span, bag.UnknownFunctionOnGpu);
                break;
            case Op.CallHost:
                Report(instruction.Span, place => bag.HostCallOnGpu(place, instruction.Host.Name));
                break;
            case Op.Box or Op.Unbox:
                Report(instruction.Span, bag.RecursiveDataOnGpu);
                break;
            case var _ when !device.HasDouble && instruction.Operands.Concat(instruction.Results).Any(IsDouble):
                ReportDouble(instruction.Span);
                break;
        }
    }

    private void JudgeWhole(IrFunction root)
    {
        if (!device.HasDouble && root.Body.Parameters.Concat(root.Body.Results).Any(IsDouble))
        {
            ReportDouble(root.Span);
        }

        if (root.Summary.Height > MaxCallDepth)
        {
            Report(root.Span, place => bag.TooMuchCodeForGpu(place, "calls inside one another", MaxCallDepth));
        }

        var functions = CallGraph.Reachable(root).ToList();
        if (functions.Sum(Slots.BytesOf) > MaxSlotBytes)
        {
            Report(
                LargestArray(functions.MaxBy(Slots.BytesOf)!), place => bag.ArraysTooLargeForGpu(place, MaxSlotBytes));
        }

        foreach (var function in functions.Where(function => function.Body.Descendants().Count(IsBranch) > MaxBranches))
        {
            Report(function.Span, place => bag.TooMuchCodeForGpu(place, "branches in one function", MaxBranches));
        }
    }

    private static bool IsBranch(Instruction instruction) =>
        instruction.Op is Op.If or Op.Loop or Op.ExitUnless or Op.Check or Op.Step or Op.Call;

    /// <summary>A slot has no source of its own, but its first store does.</summary>
    private static TextSpan LargestArray(IrFunction function)
    {
        var slot = Slots.Of(function).MaxBy(Slots.BytesOf)!.Result;
        var store = function.Body.Descendants().FirstOrDefault(i => i.Op == Op.StoreSlot && i.Operands[0] == slot);
        return store?.Span ?? function.Span;
    }

    // One is enough: the cure is nearly always an option, and not a change at each place.
    private void ReportDouble(TextSpan span)
    {
        if (!hasReportedDouble)
        {
            hasReportedDouble = true;
            Report(span, place => bag.NoDoubleOnDevice(place, device.Name));
        }
    }

    private void Report(TextSpan span, Action<KernelPlace> report)
    {
        var place = chains.Value.PlaceOf(span);
        if (reported.Add(place.Span))
        {
            report(place);
        }
    }
}
