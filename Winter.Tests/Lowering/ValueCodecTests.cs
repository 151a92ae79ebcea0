using Winter.Interpretation;
using Winter.Ir;
using Winter.Lowering;
using Winter.Semantics;

namespace Winter.Tests.Lowering;

public sealed class ValueCodecTests
{
    [Theory]
    [InlineData("(1, \"two\", [3.0f, 4.0f]v)", 6)]
    [InlineData("update([[(1, 2i8)]a20]a20, 3, [(5, 6i8)]a20)", 800)]
    [InlineData("[[1]a20, [2]a20]va", 40)]
    [InlineData("[Left(1, 2.0), Right([3]a20), Neither]a", 22)]
    [InlineData("Cons(1, Cons(2, Nil))", 2)]
    [InlineData("let v = [1]v127 in (v, v, v, v, v)", 635)]
    public void AValueThatIsTakenApartAndPutTogetherIsTheSame(string value, int scalars)
    {
        var subject = new Subject($"""
            data Either = Left(int i, double d) | Right(array<int, 20> all) | Neither
            data List = Nil | Cons(int head, List tail)
            def main() : {value}
            def same(x) : x == main()
            """);
        int found = 0;
        var type = subject.Main.ReturnType;
        var rebuilt = Rebuild(type, Interpreter.Run(subject.Lowered, []));
        var same = Lowerer.Lower(subject.Compilation.FindFunction("same", [type]).Value!, VectorLayout.Split);
        Assert.True(Interpreter.Run(same, rebuilt)[0].AsBool);
        Assert.Equal(scalars, found);

        Datum[] Rebuild(TypeSymbol whole, Datum[] leaves)
        {
            if (TypeLayout.Of(whole) is AtomLayout)
            {
                found++;
                return leaves;
            }

            int dataCase = whole is DataType ? ValueCodec.CaseOf(leaves) : 0;
            var members = ValueCodec.Interpreted.TakeApart(whole, leaves)
                .Select((member, i) => Rebuild(MemberType(whole, dataCase, i), member));
            return ValueCodec.Interpreted.PutTogether(whole, [.. members], dataCase);
        }
    }

    private static TypeSymbol MemberType(TypeSymbol type, int dataCase, int index) => type switch
    {
        DataType data => data.Cases[dataCase].Fields[index].Type,
        TupleType tuple => tuple.Elements[index],
        SequenceType sequence => sequence.Element,
        _ => PrimitiveType.Char,
    };
}
