using System.Diagnostics;
using System.Globalization;
using System.Text;
using Winter.Text;

namespace Winter.Ir;

/// <summary>Shows IR as text, with variables numbered in reading order.</summary>
internal sealed class IrPrinter
{
    // Deeper regions are not indented further, which keeps the text of a long 'else if' chain linear in size.
    private const int MaxIndent = 40;
    private const int TableElementsShown = 8;

    private readonly StringBuilder text = new();
    private readonly Dictionary<Variable, int> numbers = [];
    private readonly Dictionary<IrFunction, string> names = [];
    private readonly Dictionary<string, int> namesakes = [];

    /// <summary>Prints functions, each after those that it calls.</summary>
    public static string Print(params IEnumerable<IrFunction> roots)
    {
        var printer = new IrPrinter();
        foreach (var function in roots.SelectMany(CallGraph.Reachable).SelectMany(WithLaneWork).Distinct())
        {
            printer.PrintFunction(function);
        }

        return printer.text.ToString().TrimEnd() + "\n";
    }

    private static IEnumerable<IrFunction> WithLaneWork(IrFunction function) => function.Body.Descendants()
        .Where(instruction => instruction.Op == Op.Spread)
        .Select(spread => spread.Work.Function)
        .Append(function);

    private void PrintFunction(IrFunction function)
    {
        numbers.Clear();
        string results = string.Join(", ", function.ResultTypes);
        Line(0, $"function {NameOf(function)}({Declare(function.Body.Parameters)}) -> ({results})");
        PrintRegion(function.Body, "return", 1);
        text.Append('\n');
    }

    private void PrintRegion(Region region, string terminator, int depth)
    {
        if (DeepRecursion.IsStackLow)
        {
            DeepRecursion.OnFreshStack((region, terminator, depth), s => PrintRegion(s.region, s.terminator, s.depth));
            return;
        }

        foreach (var instruction in region.Instructions)
        {
            PrintInstruction(instruction, depth);
        }

        Line(depth, $"{terminator} {Show(region.Results)}");
    }

    private void PrintInstruction(Instruction instruction, int depth)
    {
        string results = instruction.Results.Length == 0 ? "" : $"{Declare(instruction.Results)} = ";
        string operands = Show(instruction.Operands);
        string op = instruction.Op.ToString().ToLowerInvariant();
        Line(depth, results + instruction.Detail switch
        {
            IrFunction callee => $"{op} {NameOf(callee)}({operands})",
            LaneWork work => $"{op} {NameOf(work.Function)}({operands})",
            HostFunction host => $"{op} {host.Name}({operands})",
            Failure failure => $"{op} {operands} else {failure.Kind}",
            _ when instruction.Op == Op.Map => ShowMap(instruction),
            FixedColumn => $"{op} fixed {operands}",
            Window window => $"{op} {operands} {Show(window)}",
            null when instruction.Op == Op.Loop => $"{op} ({Declare(instruction.Body.Parameters)}) from ({operands})",
            null => $"{op} {operands}",
            var unknown => throw new UnreachableException($"{unknown.GetType().Name} is no kind of detail."),
        });

        if (instruction.Op.IsLoop())
        {
            PrintRegion(instruction.Body, instruction.Op == Op.Loop ? "next" : "yield", depth + 1);
        }
        else if (instruction.Op == Op.If)
        {
            PrintRegion(instruction.Then, "yield", depth + 1);
            Line(depth, "else");
            PrintRegion(instruction.Else, "yield", depth + 1);
        }
    }

    private string ShowMap(Instruction map) =>
        $"map ({Declare(map.Body.Parameters)}) over {Show(map.Operands[0])}..{Show(map.Operands[1])}, "
        + $"{(map.Detail is FixedColumn ? "fixed " : "")}length {Show(map.MapLength)}";

    private void Line(int depth, string line) =>
        text.Append(' ', 2 * Math.Min(depth, MaxIndent)).Append(line.TrimEnd()).Append('\n');

    private string NameOf(IrFunction function)
    {
        if (!names.TryGetValue(function, out string? name))
        {
            int count = namesakes[function.Name] = namesakes.GetValueOrDefault(function.Name) + 1;
            names[function] = name = count == 1 ? function.Name : $"{function.Name}#{count}";
        }

        return name;
    }

    private string Declare(Variable[] variables) => string.Join(", ", variables.Select(v => $"{Show(v)}: {v.Type}"));

    private string Show(Value[] values) => string.Join(", ", values.Select(Show));

    private string Show(Value value)
    {
        if (value is Constant constant)
        {
            return Show(constant.Type, constant.Datum);
        }

        numbers.TryAdd((Variable)value, numbers.Count);
        return $"%{numbers[(Variable)value]}";
    }

    private static string Show(IrType type, Datum datum) => (type.Kind, datum.Reference) switch
    {
        (_, Array table) when type.Form == Form.Buffer => ShowTable(type, table),
        _ when type.IsReference => datum.Reference is null ? "null" : "object",
        (Kind.Bool, _) => datum.AsBool ? "true" : "false",
        (Kind.F32, _) => datum.AsSingle.ToString(CultureInfo.InvariantCulture) + "f",
        (Kind.F64, _) => datum.AsDouble.ToString(CultureInfo.InvariantCulture) + "d",
        (Kind.U64, _) => datum.Bits.ToString(CultureInfo.InvariantCulture),
        _ => datum.AsInt64.ToString(CultureInfo.InvariantCulture),
    };

    private static string Show(Window window) =>
        $"{(window.IsOutput ? "to" : "from")} port {window.Port}{(window.IsAligned ? "" : " unaligned")}";

    private static string ShowTable(IrType type, Array table)
    {
        var shown = Enumerable.Range(0, Math.Min(table.Length, TableElementsShown))
            .Select(i => Show(type.Element, Datum.Read(type.Kind, table, i)));
        string more = table.Length > TableElementsShown ? ", ..." : "";
        return $"{type.Element}[{table.Length}]{{{string.Join(", ", shown)}{more}}}";
    }
}
