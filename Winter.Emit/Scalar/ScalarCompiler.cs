using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Scalar;

/// <summary>
/// Compiles each function to a <see cref="DynamicMethod"/>, once. The method takes a reference to the
/// <see cref="RunState"/> if it needs one, then the parameters, and returns the <see cref="Bundle"/> of the results.
/// </summary>
internal sealed class ScalarCompiler
{
    private static readonly object MethodKey = new();
    private static readonly object ClosureKey = new();

    private readonly Dictionary<IrFunction, DynamicMethodWriter> unfinished = [];
    private readonly List<Action> whenFinished = [];

    public static Type StateType { get; } = typeof(RunState).MakeByRefType();

    public static bool NeedsState(IrFunction function) => function.Summary.Effects.HasFlag(Effects.UsesState);

    /// <summary>The type of the delegate in a closure with this signature.</summary>
    public static Type ClosureCodeType(IEnumerable<IrType> arguments, IEnumerable<IrType> results) =>
        typeof(ClosureCode<,>).MakeGenericType(Bundle.TypeOf(arguments), Bundle.TypeOf(results));

    public DynamicMethod MethodFor(IrFunction function)
    {
        if (unfinished.TryGetValue(function, out var writer))
        {
            return writer.Method;
        }

        if (!IsCompiled(function))
        {
            foreach (var component in CallGraph.Components(function, IsCompiled))
            {
                Compile(component);
            }
        }

        return function.FindDerived<DynamicMethod>(MethodKey)!;
    }

    /// <summary>Code that reads the delegate for the closures that <paramref name="closure"/> makes.</summary>
    public Code EmbedClosureCode(DynamicMethodWriter il, Instruction closure)
    {
        var (code, fill) = il.Reserve(typeof(Delegate));

        // Making a delegate compiles the methods that it calls, so their IL must be complete.
        if (unfinished.Count > 0)
        {
            whenFinished.Add(Fill);
        }
        else
        {
            Fill();
        }

        return code;

        void Fill() => fill(ClosureCodeFor(closure.Callee, closure.Operands.Length));
    }

    private static bool IsCompiled(IrFunction function) => function.FindDerived<DynamicMethod>(MethodKey) is not null;

    private void Compile(List<IrFunction> component)
    {
        foreach (var function in component)
        {
            Type[] state = NeedsState(function) ? [StateType] : [];
            unfinished[function] = new DynamicMethodWriter(
                function.Name, Bundle.TypeOf(function.ResultTypes), [.. state, .. function.ParameterTypes.Select(ClrTypes.Of)]);
        }

        foreach (var (function, il) in unfinished)
        {
            int first = NeedsState(function) ? 1 : 0;
            var arguments = Enumerable.Range(first, function.ParameterTypes.Length).Select(il.Argument);
            new ScalarEmitter(il, function, first == 1 ? il.Argument(0) : null, this).EmitMethod([.. arguments]);
        }

        whenFinished.ForEach(action => action());
        foreach (var (function, il) in unfinished)
        {
            function.AddDerived(MethodKey, il.Method);
        }

        whenFinished.Clear();
        unfinished.Clear();
    }

    private Delegate ClosureCodeFor(IrFunction function, int captureCount)
    {
        var codes = function.FindDerived<Delegate?[]>(ClosureKey)
            ?? function.AddDerived(ClosureKey, new Delegate?[function.ParameterTypes.Length + 1]);
        return codes[captureCount] ??= CompileClosureCode(function, captureCount);
    }

    private Delegate CompileClosureCode(IrFunction function, int captureCount)
    {
        var (captures, arguments) = (function.ParameterTypes[..captureCount], function.ParameterTypes[captureCount..]);

        // The first parameter is only there to be closed over, which spares each call a thunk that shuffles arguments.
        var il = new DynamicMethodWriter(
            function.Name, Bundle.TypeOf(function.ResultTypes), typeof(object), typeof(Closure), StateType, Bundle.TypeOf(arguments));
        var self = il.Argument(1).As(typeof(Closure<>).MakeGenericType(Bundle.TypeOf(captures)));
        Code[] state = NeedsState(function) ? [il.Argument(2)] : [];
        Code[] all =
        [
            .. state,
            .. Bundle.UnpackAt(self.FieldAddress(nameof(Closure<>.Captures)), captures.Length),
            .. Bundle.Unpack(il, il.Argument(3), arguments.Length),
        ];
        if (function.Summary.Effects.HasFlag(Effects.Recurses))
        {
            il.TailCall(MethodFor(function), all);
        }
        else
        {
            il.Return(Code.Call(MethodFor(function), all));
        }

        return il.Method.CreateDelegate(ClosureCodeType(arguments, function.ResultTypes), ClosureKey);
    }
}
