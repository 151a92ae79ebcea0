using Winter.Il;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Scalar;

/// <summary>
/// How scalar code is called. A function's method takes a reference to the <see cref="RunState"/> if it needs one and
/// then the parameters, and returns the <see cref="Bundle"/> of the results. A closure has a delegate.
/// </summary>
internal static class Signatures
{
    /// <summary>The runtime refuses a method with 64 KB of parameters, so more than these travel in a box.</summary>
    private const int MaxParameters = 4096;

    public static Type StateType { get; } = typeof(RunState).MakeByRefType();

    public static bool NeedsState(IrFunction function) => function.Summary.Effects.HasFlag(Effects.UsesState);

    public static DynamicMethodWriter Declare(IrFunction function)
    {
        Type[] state = NeedsState(function) ? [StateType] : [];
        var parameters = HasBox(function) ? [typeof(object)] : function.ParameterTypes.Select(ClrTypes.Of);
        return new DynamicMethodWriter(function.Name, Bundle.TypeOf(function.ResultTypes), [.. state, .. parameters]);
    }

    /// <summary>What to call a function's method with.</summary>
    public static Code[] Pass(IlWriter il, IrFunction function, Code? state, Code[] arguments)
    {
        arguments = HasBox(function) ? [Boxes.New(il, arguments)] : arguments;
        return NeedsState(function)
            ? [state ?? throw new InvalidOperationException($"'{function.Name}' needs a run state."), .. arguments]
            : arguments;
    }

    /// <summary>What a function's method was called with.</summary>
    public static (Code? State, Code[] Arguments) Receive(DynamicMethodWriter il, IrFunction function)
    {
        var all = il.Arguments;
        var (state, arguments) = NeedsState(function) ? (all[0], all[1..]) : (null, all);
        return (state, HasBox(function) ? Boxes.Open(arguments[0], function.ParameterTypes) : arguments);
    }

    /// <summary>The type of the delegate in a closure with this signature.</summary>
    public static Type ClosureCodeType(IEnumerable<IrType> arguments, IEnumerable<IrType> results) =>
        typeof(ClosureCode<,>).MakeGenericType(Bundle.TypeOf(arguments), Bundle.TypeOf(results));

    private static bool HasBox(IrFunction function) => function.ParameterTypes.Length > MaxParameters;
}
