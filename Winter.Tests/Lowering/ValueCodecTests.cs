using Winter.Interpretation;
using Winter.Ir;
using Winter.Lowering;
using Winter.Semantics;

namespace Winter.Tests.Lowering;

public sealed class ValueCodecTests
{
    [Theory]
    [InlineData("(1, \"ab\", [3, 4]v)", 5, 1 + (2 * 97) + (3 * 98) + (4 * 3) + (5 * 4))]
    [InlineData("update([[(0, 0i8)]a20]a20, 3, update([(0, 0i8)]a20, 1, (5, 6i8)))", 800, (123 * 5) + (124 * 6))]
    [InlineData("[[0]a20, update([0]a20, 2, 7)]va", 40, 23 * 7)]
    [InlineData("[Left(1, 2), Right(update([0]a20, 0, 3)), Neither]a", 22, 1 + (2 * 2) + (3 * 3))]
    [InlineData("Cons(1, Cons(2, Nil))", 2, 1 + (2 * 2))]
    [InlineData("let v = [0]v127 in (v, v, v, v, update(v, 126, 1))", 635, 635)]
    public void TakingAValueApartGivesEachScalarInOrder(string value, int count, long sumOfEachTimesItsPlace)
    {
        var subject = new Subject($"""
            data Either = Left(int i, int64 w) | Right(array<int, 20> all) | Neither
            data List = Nil | Cons(int head, List tail)
            def main() : {value}
            """);

        var scalars = Scalars(subject.Main.ReturnType, Interpreter.Run(subject.Lowered, [])).ToList();

        Assert.Equal(count, scalars.Count);
        Assert.Equal(sumOfEachTimesItsPlace, scalars.Select((scalar, i) => scalar.AsInt64 * (i + 1)).Sum());
    }

    private static IEnumerable<Datum> Scalars(TypeSymbol type, Datum[] leaves)
    {
        int dataCase = type is DataType ? ValueCodec.CaseOf(leaves) : 0;
        return TypeLayout.Of(type) is AtomLayout
            ? leaves
            : ValueCodec.Interpreted.TakeApart(type, leaves)
                .SelectMany((member, i) => Scalars(MemberType(type, dataCase, i), member));
    }

    private static TypeSymbol MemberType(TypeSymbol type, int dataCase, int index) => type switch
    {
        DataType data => data.Cases[dataCase].Fields[index].Type,
        TupleType tuple => tuple.Elements[index],
        SequenceType sequence => sequence.Element,
        _ => PrimitiveType.Char,
    };
}
