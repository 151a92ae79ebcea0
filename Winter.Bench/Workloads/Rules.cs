using Flee.PublicTypes;
using Jint;
using Winter.Bench.Harness;
using Winter.Bench.Races;

namespace Winter.Bench.Workloads;

/// <summary>A user's formula over a table and over the host's objects, in each engine's fastest way.</summary>
public static class Rules
{
    public const string Expresso = "DynamicExpresso";
    public const string Flee = "Flee";
    public const string NCalc = "NCalc";
    public const string Jint = "Jint";

    private const int Rows = 1_000_000;
    private const string Total = "price * quantity * (1.0 - discount) / (1.0 + 0.01 * quantity)";
    private const string Rule = "customer.country == \"DE\" && price * quantity > 100";

    internal static Workload Columns { get; } = new("table-of-rows", () =>
    {
        double[] price = Inputs.Between<double>(Rows, 1, 100, seed: 1);
        double[] quantity = Inputs.Between<double>(Rows, 1, 9, seed: 2);
        double[] discount = Inputs.Between<double>(Rows, 0, 1, seed: 3);
        var table = new Dictionary<string, KernelColumn>
        {
            ["price"] = price,
            ["quantity"] = quantity,
            ["discount"] = discount,
        };
        var (formula, row) = (WinterFormula.Parse(Total), new Order());
        var expresso = new DynamicExpresso.Interpreter()
            .ParseAsDelegate<Func<double, double, double, double>>(Total, "price", "quantity", "discount");
        var flee = new ExpressionContext(row).CompileGeneric<double>(Total);
        var ncalc = new global::NCalc.Expression(Total);
        var jint = new Engine().Evaluate($"(price, quantity, discount) => {Total}");
        return
        [
            ByRow(Contender.Plain, (p, q, d) => p * q * (1.0 - d) / (1.0 + (0.01 * q))),
            Script.Filling<double>(
                Contender.Winter, Rows, output => formula.EvaluateColumns(table, output, Script.OneThread)),
            Script.Filling<double>(Contender.AllCores, Rows, output => formula.EvaluateColumns(table, output)),
            ByRow(Expresso, expresso),
            ByRow(Flee, (p, q, d) =>
            {
                (row.Price, row.Quantity, row.Discount) = (p, q, d);
                return flee.Evaluate();
            }),
            ByRow(NCalc, (p, q, d) =>
            {
                (ncalc.Parameters["price"], ncalc.Parameters["quantity"], ncalc.Parameters["discount"]) = (p, q, d);
                return (double)ncalc.Evaluate()!;
            }),
            ByRow(Jint, (p, q, d) => jint.Call(p, q, d).AsNumber()),
        ];

        Contender ByRow(string name, Func<double, double, double, double> total) =>
            Calls.Of(name, price, quantity, discount, total);
    });

    internal static Workload Objects { get; } = new("rule-over-objects", () =>
    {
        Order[] orders =
        [
            .. Inputs.Between<double>(Calls.Count, 1, 100, seed: 1).Select(
                (price, i) => new Order { Price = price, Quantity = i % 5, Customer = new(i % 3 == 0 ? "DE" : "FR") }),
        ];
        var expresso = new DynamicExpresso.Interpreter(DynamicExpresso.InterpreterOptions.DefaultCaseInsensitive);
        var flee = new ExpressionContext(orders[0])
            .CompileGeneric<bool>("customer.country = \"DE\" and price * quantity > 100");
        var (ncalc, engine) = (new global::NCalc.Expression("country == 'DE' && price * quantity > 100"), new Engine());
        var jint = engine.Evaluate("o => o.Customer.Country === 'DE' && o.Price * o.Quantity > 100");
        return
        [
            Calls.Of(
                Contender.Plain, orders, order => order.Customer.Country == "DE" && order.Price * order.Quantity > 100),
            Calls.Of(Contender.Winter, orders, WinterFormula.Over<Order, bool>(Rule)),
            Calls.Of(Expresso, orders, expresso.ParseAsDelegate<Func<Order, bool>>(Rule, "this")),
            Calls.Of(Flee, orders, order =>
            {
                flee.Owner = order;
                return flee.Evaluate();
            }),
            Calls.Of(NCalc, orders, order =>
            {
                ncalc.Parameters["country"] = order.Customer.Country;
                (ncalc.Parameters["price"], ncalc.Parameters["quantity"]) = (order.Price, order.Quantity);
                return (bool)ncalc.Evaluate()!;
            }),
            Calls.Of(
                Jint, orders, order => jint.Call(global::Jint.Native.JsValue.FromObject(engine, order)).AsBoolean()),
        ];
    });

    public sealed record Customer(string Country);

    public sealed class Order
    {
        public Customer Customer { get; set; } = new("");

        public double Price { get; set; }

        public double Quantity { get; set; }

        public double Discount { get; set; }
    }
}
