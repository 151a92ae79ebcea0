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
    private readonly List<((IrFunction Function, int Captures) Kind, Action<object> Fill)> wantedClosures = [];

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
        var kind = (closure.Callee, closure.Operands.Length);
        if (CodesOf(closure.Callee)[closure.Operands.Length] is { } known)
        {
            fill(known);
        }
        else if (unfinished.Count > 0 || wantedClosures.Count > 0)
        {
            wantedClosures.Add((kind, fill));
        }
        else
        {
            MethodFor(closure.Callee);
            wantedClosures.Add((kind, fill));
            CompileClosures();
        }

        return code;
    }

    private static Delegate?[] CodesOf(IrFunction function) => function.FindDerived<Delegate?[]>(ClosureKey)
        ?? function.AddDerived(ClosureKey, new Delegate?[function.ParameterTypes.Length + 1]);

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

        CompileClosures();
        foreach (var (function, il) in unfinished)
        {
            function.AddDerived(MethodKey, il.Method);
        }

        unfinished.Clear();
    }

    /// <remarks>
    /// Closures can make one another. Making a delegate compiles its method, so all the IL is written first, and other
    /// threads see a delegate only once every one that it leads to is in place.
    /// </remarks>
    private void CompileClosures()
    {
        Dictionary<(IrFunction Function, int Captures), Func<Delegate>> written = [];
        for (int i = 0; i < wantedClosures.Count; i++)
        {
            var kind = wantedClosures[i].Kind;
            if (!written.ContainsKey(kind))
            {
                written.Add(kind, WriteClosureCode(kind.Function, kind.Captures));
            }
        }

        var codes = written.ToDictionary(entry => entry.Key, entry => entry.Value());
        wantedClosures.ForEach(wanted => wanted.Fill(codes[wanted.Kind]));
        wantedClosures.Clear();
        foreach (var ((function, captures), code) in codes)
        {
            CodesOf(function)[captures] = code;
        }
    }

    /// <summary>Writes the function again, as a closure's code, which saves each call of the closure a second one.</summary>
    private Func<Delegate> WriteClosureCode(IrFunction function, int captureCount)
    {
        var (captures, arguments) = (function.ParameterTypes[..captureCount], function.ParameterTypes[captureCount..]);

        // The first parameter is only there to be closed over, which spares each call a thunk that shuffles arguments.
        var il = new DynamicMethodWriter(
            function.Name, Bundle.TypeOf(function.ResultTypes), typeof(object), typeof(Closure), StateType, Bundle.TypeOf(arguments));
        var self = il.Argument(1).As(typeof(Closure<>).MakeGenericType(Bundle.TypeOf(captures)));
        Code[] all =
        [
            .. Bundle.UnpackAt(self.FieldAddress(nameof(Closure<>.Captures)), captures.Length).Select(il.Save),
            .. Bundle.Unpack(il, il.Argument(3), arguments.Length).Select(il.Keep),
        ];
        new ScalarEmitter(il, function, il.Argument(2), this).EmitMethod(all);
        return () => il.Method.CreateDelegate(ClosureCodeType(arguments, function.ResultTypes), ClosureKey);
    }
}
