using Winter.Ir;

namespace Winter.Marshalling;

/// <summary>Decides whether a function may read the host's arrays in place, or needs copies of its own.</summary>
internal static class Lending
{
    /// <summary>
    /// Whether nothing that the function is given can outlive the call, as it may in a closure or a
    /// <see cref="WinterValue"/> that reaches the host as the result or as an argument.
    /// </summary>
    public static bool IsSafe(IrFunction function, Marshaller? result)
    {
        if (!Array.Exists(function.ParameterTypes, type => type.IsReference))
        {
            return true;
        }

        var calls = CallGraph.Reachable(function)
            .Where(reached => reached.Body.Contains(Op.CallHost, Op.CallClosure))
            .SelectMany(reached => reached.Body.Descendants())
            .Where(instruction => instruction.Op is Op.CallHost or Op.CallClosure)
            .ToLookup(call => call.Op);
        bool mayHaveDelegates = function.ParameterTypes
            .Concat(calls[Op.CallHost].SelectMany(call => call.Host.ResultTypes))
            .Any(type => type.Kind == Kind.Object);
        return result is not { KeepsLeaves: true }
            && !calls[Op.CallHost].Any(call => call.Host is HostMethod { MayKeepArguments: true })
            && !(mayHaveDelegates && calls[Op.CallClosure].Any(PassesReferences));
    }

    private static bool PassesReferences(Instruction call) =>
        call.Operands.Skip(1).Any(value => value.Type.IsReference);
}
