using System.Linq.Expressions;
using Microsoft.CodeAnalysis.CSharp.Scripting;
using Microsoft.CodeAnalysis.Scripting;
using Winter.Bench.Harness;
using Winter.Bench.Races;
using Compiled = System.Func<double, double, double>;

namespace Winter.Bench.Workloads;

/// <summary>
/// A one-line formula in each scripting engine: how fast it is called, and how soon it gives its first result.
/// </summary>
internal static class Formula
{
    public const string Trees = "Expression.Compile";
    public const string Invoked = "Winter, by Invoke";
    public const string Roslyn = "Roslyn scripting";

    private const string Text = "(x * x + 3.5 * y) / (1.0 + y * y) - 0.25 * x";

    private static readonly double[] Xs = Inputs.Between<double>(Calls.Count, -5, 5, seed: 1);
    private static readonly double[] Ys = Inputs.Between<double>(Calls.Count, -5, 5, seed: 2);
    private static readonly Expression<Compiled> Tree =
        (x, y) => (((x * x) + (3.5 * y)) / (1.0 + (y * y))) - (0.25 * x);

    private static readonly (string Name, Func<Compiled> Compile)[] Engines =
    [
        (Trees, Tree.Compile),
        (Contender.Winter, () => InWinter(Text)),
        ("WinterFormula", () => WinterFormula.Compile<Compiled>(Text, "x", "y")),
        ("DynamicExpresso", () => new DynamicExpresso.Interpreter().ParseAsDelegate<Compiled>(Text, "x", "y")),
        ("NCalc", InNCalc),
        ("Jint", InJint),
        (Roslyn, () => CSharpScript.EvaluateAsync<Compiled>($"(x, y) => {Text}", ScriptOptions.Default).Result),
    ];

    public static Workload Call { get; } = new("formula", () =>
    [
        Calling(Contender.Plain, (x, y) => (((x * x) + (3.5 * y)) / (1.0 + (y * y))) - (0.25 * x)),
        .. Engines.Select(engine => Calling(engine.Name, engine.Compile())),
    ]);

    public static Workload MathsCall { get; } = new("formula-with-maths", () =>
    [
        Calling(Contender.Plain, (x, y) => (Math.Sin(x) * Math.Exp(-0.1 * y)) + Math.Log(1 + (x * x))),
        Calling(Contender.Winter, InWinter("sin(x) * exp(-0.1 * y) + log(1 + x * x)")),
    ])
    { Tolerance = 1e-14 };

    public static Workload FirstResult { get; } = new("first-result", () =>
    [
        .. Engines.Select(engine => new Contender(engine.Name, () => new[] { engine.Compile()(1.5, 2.5) })),
        new(Invoked, () => new[] { WinterProgram.Compile(Defining(Text)).Invoke("f", 1.5, 2.5) }),
    ]);

    private static Contender Calling(string name, Compiled formula) => Calls.Of(name, Xs, Ys, formula);

    private static string Defining(string formula) => $"def f(double x, double y) : {formula}";

    private static Compiled InWinter(string formula) =>
        WinterProgram.Compile(Defining(formula)).GetFunction<Compiled>("f");

    private static Compiled InNCalc()
    {
        var expression = new NCalc.Expression(Text, NCalc.ExpressionOptions.NoCache);
        return (x, y) =>
        {
            (expression.Parameters["x"], expression.Parameters["y"]) = (x, y);
            return (double)expression.Evaluate()!;
        };
    }

    private static Compiled InJint()
    {
        var function = new Jint.Engine().Evaluate($"(x, y) => {Text}");
        return (x, y) => Jint.JsValueExtensions.AsNumber(Jint.JsValueExtensions.Call(function, x, y));
    }
}
