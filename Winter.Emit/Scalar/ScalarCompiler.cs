using System.Reflection.Emit;
using Winter.Il;
using Winter.Ir;
using Winter.Runtime;

namespace Winter.Scalar;

/// <summary>
/// Compiles each function to a <see cref="DynamicMethod"/> once, and keeps that on the function for all threads. An
/// instance serves one thread.
/// </summary>
internal sealed class ScalarCompiler
{
    /// <summary>Only a function with more variables than this can have a frame that needs a guard.</summary>
    private const int MaxUnguardedVariables = 2048;

    private static readonly object MethodKey = new();
    private static readonly object BodyKey = new();
    private static readonly object ClosureKey = new();

    private readonly Dictionary<IrFunction, DynamicMethodWriter> unfinished = [];
    private readonly List<(ClosureKind Kind, Action<object> Fill)> wantedClosures = [];

    /// <summary>The functions that wait for the JIT. One that is only ever a closure never needs it.</summary>
    private readonly HashSet<IrFunction> called = [];

    public static bool MayHaveLargeFrame(IrFunction function) => function.VariableCount > MaxUnguardedVariables;

    /// <summary>The delegate for the closures of a function that capture so many of its parameters.</summary>
    public static Delegate ClosureCodeFor(IrFunction function, int captures)
    {
        if (CodesOf(function)[captures] is null)
        {
            var compiler = new ScalarCompiler();
            compiler.Write(function);
            compiler.wantedClosures.Add((new ClosureKind(function, captures), _ => { }));
            compiler.CompileClosures();
        }

        return CodesOf(function)[captures]!;
    }

    /// <summary>The method to call. It has its machine code by the time that its caller is written.</summary>
    public DynamicMethod MethodFor(IrFunction function)
    {
        // The slow paths of the maths library are small, and most programs never take them.
        if (function.Inlining != Inlining.SharedNever)
        {
            called.Add(function);
        }

        if (unfinished.TryGetValue(function, out var writer))
        {
            return writer.Method;
        }

        Write(function);
        return function.FindDerived<DynamicMethod>(MethodKey)!;
    }

    /// <summary>Code that reads the delegate for the closures that <paramref name="closure"/> makes.</summary>
    public Code EmbedClosureCode(DynamicMethodWriter il, Instruction closure)
    {
        var (code, fill) = il.Reserve(typeof(Delegate));
        var kind = new ClosureKind(closure.Callee, closure.Operands.Length);
        if (CodesOf(kind.Function)[kind.Captures] is { } known)
        {
            fill(known);
        }
        else if (unfinished.Count > 0 || wantedClosures.Count > 0)
        {
            wantedClosures.Add((kind, fill));
        }
        else
        {
            Write(closure.Callee);
            wantedClosures.Add((kind, fill));
            CompileClosures();
        }

        return code;
    }

    private static Delegate?[] CodesOf(IrFunction function) => function.FindDerived<Delegate?[]>(ClosureKey)
        ?? function.AddDerived(ClosureKey, new Delegate?[function.ParameterTypes.Length + 1]);

    private static bool IsCompiled(IrFunction function) => function.FindDerived<DynamicMethod>(MethodKey) is not null;

    /// <summary>Writes a method's body, behind a guard if its frame may be large, and gives the body.</summary>
    private static DynamicMethod WriteBody(
        DynamicMethodWriter il, IrFunction function, Action<DynamicMethodWriter> write)
    {
        var body = MayHaveLargeFrame(function) ? il.Redeclare() : il;
        write(body);
        if (body != il)
        {
            FrameGuard.Write(il, body, function, valueBytes: sizeof(long));
        }

        return body.Method;
    }

    private void Write(IrFunction function)
    {
        if (!IsCompiled(function))
        {
            foreach (var component in CallGraph.Components(function, IsCompiled))
            {
                Compile(component);
            }
        }

        if (unfinished.Count == 0)
        {
            foreach (var callee in called)
            {
                Jit.Compile(callee.FindDerived<DynamicMethod>(BodyKey)!);
            }

            called.Clear();
        }
    }

    private void Compile(List<IrFunction> component)
    {
        component.ForEach(function => unfinished[function] = Signatures.Declare(function));
        Dictionary<IrFunction, DynamicMethod> bodies = [];
        foreach (var (function, method) in unfinished)
        {
            bodies[function] = WriteBody(method, function, il =>
            {
                var (state, arguments) = Signatures.Receive(il, function);
                new ScalarEmitter(il, function, state, this).EmitMethod(arguments);
            });
        }

        CompileClosures();
        foreach (var (function, il) in unfinished)
        {
            function.AddDerived(BodyKey, bodies[function]);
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
        Dictionary<ClosureKind, Func<Delegate>> written = [];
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

    /// <summary>Writes the function again, as a closure's code, which spares each call a second one.</summary>
    private Func<Delegate> WriteClosureCode(IrFunction function, int captureCount)
    {
        var (captures, arguments) = (function.ParameterTypes[..captureCount], function.ParameterTypes[captureCount..]);

        // The first parameter is only there to be closed over, which spares each call a thunk that shuffles arguments.
        Type[] parameters = [typeof(object), typeof(Closure), Signatures.StateType, Bundle.TypeOf(arguments)];
        var code = new DynamicMethodWriter(function.Name, Bundle.TypeOf(function.ResultTypes), parameters);
        var body = WriteBody(code, function, il =>
        {
            var self = il.Argument(1).As(typeof(Closure<>).MakeGenericType(Bundle.TypeOf(captures)));
            Code[] all =
            [
                .. Bundle.UnpackAt(self.FieldAddress(nameof(Closure<>.Captures)), captures.Length).Select(il.Save),
                .. Bundle.Unpack(il, il.Argument(3), arguments.Length).Select(il.Keep),
            ];
            new ScalarEmitter(il, function, il.Argument(2), this).EmitMethod(all);
        });
        var type = Signatures.ClosureCodeType(arguments, function.ResultTypes);
        return () =>
        {
            Jit.Compile(body);
            return code.Method.CreateDelegate(type, ClosureKey);
        };
    }

    /// <summary>The closures of one function that capture so many of its parameters. They share one delegate.</summary>
    private readonly record struct ClosureKind(IrFunction Function, int Captures);
}
