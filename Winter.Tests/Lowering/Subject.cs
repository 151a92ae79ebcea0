using Winter.Binding;
using Winter.Interpretation;
using Winter.Ir;
using Winter.Lowering;
using Winter.Passes;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Tests.Lowering;

/// <summary>
/// A program whose <c>main</c> takes numbers and gives an integer or a bool, for the interpreter to run.
/// </summary>
internal sealed class Subject
{
    public Subject(string source) : this(source, Compile(source)) =>
        Assert.False(Compilation.HasErrors, string.Join('\n', Compilation.Diagnostics.Select(error => error.Render())));

    private Subject(string source, Compilation compilation) => (Source, Compilation) = (source, compilation);

    public string Source { get; }

    public Compilation Compilation { get; }

    public FunctionSymbol Main => Compilation.FunctionsNamed("main").Single();

    public IrFunction Lowered => Verified(Lowerer.Lower(Main, VectorLayout.Split));

    /// <summary>Gives null if the program does not compile.</summary>
    public static Subject? TryCreate(string source) =>
        Compile(source) is { HasErrors: false } compiled ? new(source, compiled) : null;

    public static IrFunction Verified(IrFunction root)
    {
        foreach (var function in CallGraph.Reachable(root))
        {
            IrVerifier.Verify(function, "the test");
        }

        return root;
    }

    /// <summary>The instructions of a function and of all that it reaches.</summary>
    public static IEnumerable<Instruction> Instructions(IrFunction root) =>
        CallGraph.Reachable(root).SelectMany(function => function.Body.Descendants());

    public static int Count(IrFunction root, params Op[] ops) => Instructions(root).Count(i => ops.Contains(i.Op));

    public static Datum[] Arguments(IrFunction function, params double[] numbers) =>
    [
        .. function.ParameterTypes.Zip(
            numbers,
            (type, number) =>
                (type.IsFloat ? Constant.Float(type, number) : Constant.Integer(type, (long)number)).Datum),
    ];

    /// <summary>The result, or the kind of fault.</summary>
    public static object Outcome(IrFunction function, params double[] arguments)
    {
        try
        {
            return Interpreter.Run(function, Arguments(function, arguments))[0].AsInt64;
        }
        catch (WinterRuntimeException fault)
        {
            return fault.Kind;
        }
    }

    /// <summary>An interpreter that has run the function, and so knows what that took.</summary>
    public static Interpreter AfterRunning(IrFunction function, params double[] arguments)
    {
        var interpreter = new Interpreter(InterpreterLimits.None);
        interpreter.Call(function, Arguments(function, arguments));
        return interpreter;
    }

    public IrFunction Optimized(Target target = Target.Scalar, Metering metering = Metering.None) =>
        Verified(Pipeline.For(target, metering).Run(Lowered));

    /// <summary>Asserts that optimising changes no outcome, for each pair of the numbers as arguments.</summary>
    public void AssertSameOutcomes(Target target, params double[] numbers)
    {
        var (plain, optimized) = (Lowered, Optimized(target));
        foreach (var (a, b) in numbers.SelectMany(a => numbers.Select(b => (a, b))))
        {
            if ((Outcome(plain, a, b), Outcome(optimized, a, b)) is var (expected, actual) && !expected.Equals(actual))
            {
                Assert.Fail($"main({a}, {b}) is {expected}, but {actual} for {target}:\n{Source}");
            }
        }
    }

    private static Compilation Compile(string source) =>
        Compilation.Create([new SourceText("test.win", source)], CompilationOptions.Default);
}
