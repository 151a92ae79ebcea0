using Winter.Diagnostics;
using Winter.Ir;
using Winter.Passes;
using Winter.Text;

namespace Winter.Gpu.Eligibility;

/// <summary>
/// Finds the calls that lead from a kernel to a construct. Inlining erases calls but keeps each instruction's span, so
/// the span is looked up in the code as it was lowered.
/// </summary>
internal sealed class CallChains
{
    /// <summary>A longer chain is cut, since its innermost calls tell the most.</summary>
    private const int MaxNotes = 12;

    private readonly IrFunction root;
    private readonly Dictionary<IrFunction, (IrFunction Caller, Instruction Call)> reachedBy = [];
    private readonly Dictionary<TextSpan, IrFunction> owners = [];

    /// <summary>Searches breadth first, so that each chain is a shortest one.</summary>
    public CallChains(IrFunction root)
    {
        this.root = root;
        var pending = new Queue<IrFunction>([root]);
        while (pending.TryDequeue(out var function))
        {
            foreach (var instruction in function.Body.Descendants())
            {
                owners.TryAdd(instruction.Span, function);
                if (instruction.Detail is IrFunction callee
                    && callee != root
                    && reachedBy.TryAdd(callee, (function, instruction)))
                {
                    pending.Enqueue(callee);
                }
            }
        }
    }

    /// <summary>A construct inside the compiler's library is put at the program's call of it.</summary>
    public KernelPlace PlaceOf(TextSpan span)
    {
        List<DiagnosticNote> calls = [];
        var function = owners.GetValueOrDefault(span, root);
        for (; reachedBy.TryGetValue(function, out var link); function = link.Caller)
        {
            if (calls.Count == 0 && Provenance.Of(function) == Provenance.Trusted)
            {
                span = link.Call.Span;
            }
            else if (Describe(link.Call, link.Caller) is { } message && calls.Count < MaxNotes)
            {
                calls.Add(new DiagnosticNote(message, link.Call.Span.ToLocation()));
            }
        }

        return new KernelPlace(span.Source is null ? root.Span : span, calls);
    }

    /// <summary>Gives null for the call that a wrapper makes, which is nowhere in the source.</summary>
    private static string? Describe(Instruction call, IrFunction caller) => call switch
    {
        _ when call.Span == caller.Span => null,
        { Op: Op.Closure } => $"in a function value that {Quoting.Code(caller.Name)} makes here",
        _ => $"in {Quoting.Code(call.Callee.Name)}, which {Quoting.Code(caller.Name)} calls here",
    };
}
