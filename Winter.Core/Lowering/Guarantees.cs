using Winter.Diagnostics;
using Winter.Passes;
using Winter.Semantics;
using Winter.Text;

namespace Winter.Lowering;

/// <summary>What can be promised about functions without running them. They must be free of errors.</summary>
internal static class Guarantees
{
    /// <summary>
    /// Reports all that strict mode refuses in these functions and constants, and in all that they reach.
    /// </summary>
    public static void CheckStrict(IEnumerable<GlobalSymbol> symbols, DiagnosticBag diagnostics)
    {
        var found = new DiagnosticBag();
        var roots = symbols.Where(symbol => CodeOf(symbol) is not null).ToList();
        StrictProofs.Check(roots.Select(root => Lowerer.Lower(root, VectorLayout.Split)), found);
        CheckFunctionValues(roots, found);
        foreach (var source in found.Items.GroupBy(diagnostic => diagnostic.Location.File))
        {
            source.OrderBy(error => (error.Location.Line, error.Location.Column)).ToList().ForEach(diagnostics.Add);
        }
    }

    /// <summary>The worst-case cost of calling a function that has a body, or the reason that there is none.</summary>
    public static CostResult CostOf(FunctionSymbol function) =>
        CostAnalysis.Of(Lowerer.Lower(function, VectorLayout.Split));

    /// <summary>The code that runs when a symbol is used. A computed constant has none but its closures'.</summary>
    private static BoundExpression? CodeOf(GlobalSymbol symbol) => symbol switch
    {
        FunctionSymbol function => function.Body,
        ConstantSymbol constant when ConstantEvaluator.ValueOf(constant) is null or { HasClosures: true } =>
            constant.Value,
        _ => null,
    };

    // With no cycle among the names, a function value can come to call itself only if its type lets it be given itself.
    private static void CheckFunctionValues(List<GlobalSymbol> roots, DiagnosticBag diagnostics)
    {
        var reached = roots.ToHashSet();
        var reported = new HashSet<TextSpan>();
        var pending = new Stack<BoundExpression>(roots.Select(root => CodeOf(root)!));
        while (pending.TryPop(out var expression))
        {
            if (expression is BoundInvoke { Target.Type: FunctionType type } && CanTakeItself(type)
                && reported.Add(expression.Span))
            {
                diagnostics.SelfApplication(expression.Span, type.ToString());
            }

            if (SymbolUsedBy(expression) is { } symbol && reached.Add(symbol) && CodeOf(symbol) is { } code)
            {
                pending.Push(code);
            }

            foreach (var child in expression.Children)
            {
                pending.Push(child);
            }
        }
    }

    private static GlobalSymbol? SymbolUsedBy(BoundExpression expression) => expression switch
    {
        BoundCall call => call.Function,
        BoundFunctionValue value => value.Function,
        BoundConstant use => use.Constant,
        _ => null,
    };

    private static bool CanTakeItself(FunctionType function)
    {
        var seen = new HashSet<TypeSymbol>();
        var pending = new Stack<TypeSymbol>(function.Parameters);
        while (pending.TryPop(out var type))
        {
            foreach (var inner in seen.Add(type) ? Inside(type) : [])
            {
                pending.Push(inner);
            }
        }

        return seen.Contains(function);
    }

    private static IEnumerable<TypeSymbol> Inside(TypeSymbol type) => type switch
    {
        StructType record => record.Fields.Select(field => field.Type),
        DataType data => data.Cases.SelectMany(dataCase => dataCase.Fields).Select(field => field.Type),
        _ => type.Components,
    };
}
