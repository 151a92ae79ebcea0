using Winter.Ir;
using Winter.Library;
using Winter.Lowering;
using Winter.Semantics;

namespace Winter.Binding;

/// <summary>The private built-ins on which <c>std/text</c> stands.</summary>
internal static class TextBuiltIns
{
    /// <summary>About how many simple operations a look-up in Unicode's tables takes.</summary>
    private const int TableCost = 20;

    /// <summary>The same for converting a number. The library counts a step for each character besides.</summary>
    private const int NumberCost = 200;

    private static readonly PrimitiveType Char = PrimitiveType.Char;
    private static readonly PrimitiveType Text = PrimitiveType.String;

    public static Overload[]? Named(string name) => name switch
    {
        "_char" => [Reinterpreting(name, PrimitiveType.Int32, Char)],
        "_chars" => [Reinterpreting(name, Text, new VArrayType(Char))],
        "_string" => [Reinterpreting(name, new VArrayType(Char), Text)],
        "_nameOf" => [new RuleOverload("_nameOf(enum) string", NameOf)],
        "_toUpper" => [Mapping(NativeText.ToUpper)],
        "_toLower" => [Mapping(NativeText.ToLower)],
        "_isLetter" => [Testing(NativeText.IsLetter)],
        "_isSpace" => [Testing(NativeText.IsSpace)],
        "_shortest" =>
        [
            Writing<float>(PrimitiveType.Float, NativeText.Shortest, datum => datum.AsSingle),
            Writing<double>(PrimitiveType.Double, NativeText.Shortest, datum => datum.AsDouble),
        ],
        "_parseFloat" => [Reading<float>(PrimitiveType.Float, NativeText.Parse<float>, Datum.Of)],
        "_parseDouble" => [Reading<double>(PrimitiveType.Double, NativeText.Parse<double>, Datum.Of)],
        _ => null,
    };

    private static RuleOverload Reinterpreting(string name, TypeSymbol from, TypeSymbol to) =>
        new($"{name}({from}) {to}", call => call.Taking([from], Intrinsic.Reinterpret, to));

    /// <summary>Of members that share a value, the first gives the name.</summary>
    private static Match? NameOf(CallSite call) => call.Arguments is [{ Type: EnumType type }]
        ? call.Taking([type], arguments =>
        {
            List<LetBinding> bindings = [];
            var value = Trees.Share(arguments[0], bindings);
            BoundExpression name = new BoundString([]);
            foreach (var member in type.Members.Reverse())
            {
                var isIt = new BoundIntrinsic(
                    Intrinsic.Equal, PrimitiveType.Bool, [value, new BoundLiteral(type, member.Bits)], call.Span);
                var text = new BoundString([.. member.Name.EnumerateRunes().Select(rune => rune.Value)]);
                name = new BoundIf(isIt, text, name, call.Span);
            }

            return Trees.Let(bindings, name);
        })
        : null;

    private static HostOverload Mapping(Func<int, int> map) =>
        Native(map, Char, Char, TableCost, leaves => [new((ulong)map((int)leaves[0].Bits))]);

    private static HostOverload Testing(Func<int, bool> test) =>
        Native(test, Char, PrimitiveType.Bool, TableCost, leaves => [Datum.Of(test((int)leaves[0].Bits))]);

    private static HostOverload Writing<T>(PrimitiveType type, Func<T, (ulong, int)> write, Func<Datum, T> number) =>
        Native(write, type, new TupleType([PrimitiveType.UInt64, PrimitiveType.Int32]), NumberCost, leaves =>
        {
            var (digits, power) = write(number(leaves[0]));
            return [new(digits), new((ulong)power)];
        });

    private static HostOverload Reading<T>(PrimitiveType type, Func<int, int[]?, T> read, Func<T, Datum> datum) =>
        Native(read, Text, type, NumberCost, leaves => [datum(read((int)leaves[0].Bits, (int[]?)leaves[1].Reference))]);

    private static HostOverload Native(
        Delegate code,
        TypeSymbol parameter,
        TypeSymbol result,
        int cost,
        Func<ReadOnlySpan<Datum>, Datum[]> interpret) =>
        new(new FunctionSymbol(code.Method.Name, [new LocalSymbol("value", parameter)])
        {
            ReturnType = result,
            Host = new NativeFunction(
                code.Method, TypeLayout.Of(parameter).LeafTypes, TypeLayout.Of(result).LeafTypes, cost, interpret),
        });
}
