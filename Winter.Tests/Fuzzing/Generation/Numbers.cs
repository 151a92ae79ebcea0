namespace Winter.Tests.Fuzzing.Generation;

/// <summary>Writes arithmetic, on numbers and elementwise on vectors and arrays of them.</summary>
internal sealed class Numbers(Draft draft)
{
    /// <summary>The most terms of a sum.</summary>
    private const int Terms = 6;

    private static readonly string[] UnaryMaths =
    [
        "sin", "cos", "tan", "exp", "log", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh",
        "log10", "cbrt", "erf",
    ];

    private static readonly string[] BinaryMaths = ["pow", "atan2", "_frem_", "mod"];

    private readonly Dice dice = draft.Dice;

    public Phrase Any(Number number, Scope scope) => dice.Choose(
        (14, () => Binary(draft.Any(number, scope.Share(2)), draft.Any(number, scope.Share(2)), scope)),
        (7, () => WithConstant(number, scope)),
        (1, () => draft.Expressions.Let(draft.Any(number, scope.Share(1)), x => Binary(x.Read(), x.Read(), scope))),
        (4, () => Unary(draft.Any(number, scope.Share(1)), number)),
        (4, () => Convert(draft.Any(draft.Shapes.AnyNumber(), scope.Share(1)), number, scope)),
        (1, () => BitCast(number, scope)),
        (number.IsFloat ? 2 : 0, () => MultiplyAdd(number, scope)),
        (2 * draft.Stressing(Focus.Ranges, 1), () => draft.Relations.Decision(number, scope)),
        (scope.TurnsLeft >= Relations.Turns ? draft.With(Features.Extensions, draft.Stressing(Focus.Ranges, 1)) : 0,
            () => draft.Relations.Count(number, scope)),
        (1, () => Dot(number, scope)),
        (1, () => Widen(number, scope)),
        (scope.TurnsLeft >= Terms ? draft.With(Features.Extensions, 1) : 0, () => Sum(number, scope)),
        (number.IsFloat ? draft.With(Features.Maths, 3) : 0, () => Maths(number, scope)),
        (number.IsFloat ? 0 : 4, () => Divide(number, scope)),
        (number.IsFloat ? 0 : 2, () => draft.Bounds.Any(number, scope).Phrase));

    public Phrase Elementwise(Sequence sequence, Number element, Scope scope)
    {
        var (whole, half) = (scope.Share(1), scope.Share(2));
        string op = element.IsFloat ? dice.Pick("+", "-", "*", "/") : dice.Pick("+", "-", "*");
        op = sequence.IsVector && !element.IsFloat && dice.OneIn(3) ? dice.Pick("&", "|", "^", "<<", ">>") : op;
        int ifVector = sequence.IsVector ? 1 : 0;
        return dice.Choose(
            (6, () => sequence.Of($"({draft.Any(sequence, half)} {op} {draft.Any(sequence, half)})")),
            (2, () => sequence.Of($"({draft.Any(sequence, half)} {op} {draft.Any(element, half)})")),
            (2, () => sequence.Of($"({draft.Any(element, half)} {op} {draft.Any(sequence, half)})")),
            (element.IsFloat ? 0 : 1, () => sequence.Of($"({draft.Any(sequence, half)} / {Divisor(element, half)})")),
            (element.IsFloat ? 0 : ifVector, () =>
                sequence.Of($"({draft.Any(sequence, half)} / {Divisors(sequence, half)})")),
            (2 * ifVector, () => sequence.Of($"{dice.Pick("min", "max")}({draft.Each([sequence, sequence], scope)})")),
            (element.IsFloat ? ifVector : 0, () => MultiplyAdd(sequence, scope)),
            (3 * ifVector, () => Unary(draft.Any(sequence, whole), element)),
            (2 * ifVector, () => Convert(draft.Any(sequence.Holding(draft.Shapes.AnyNumber()), whole), element, scope)),
            (element.IsFloat && sequence.Length <= 3 ? draft.With(Features.Maths, ifVector) : 0, () =>
                Maths(sequence, scope)));
    }

    /// <summary>Converts a number, or each element of a vector.</summary>
    public Phrase Convert(Phrase value, Number target, Scope scope)
    {
        var shape = value.Shape is Sequence vector ? vector.Holding(target) : (Shape)target;
        var source = (Number)(value.Shape is Sequence { Element: var element } ? element : value.Shape);
        if (source == target)
        {
            return value;
        }

        if (target == Number.Int && source.IsFloat && (!scope.Hides(value) || dice.OneIn(2)))
        {
            return shape.Of($"truncateToInt({value})");
        }

        // A constant that does not fit an int is an error.
        bool mayBeRefused = shape == Number.Int && !source.WidensTo(target);
        return shape.Of($"{target.Conversion}({(mayBeRefused ? draft.Expressions.Hide(value, scope) : value)})");
    }

    private Phrase Binary(Phrase left, Phrase right, Scope scope)
    {
        var number = (Number)left.Shape;
        string op = number.IsFloat
            ? dice.Pick("+", "+", "-", "*", "*", "/")
            : dice.Pick("+", "+", "-", "-", "*", "^", "^", "&", "|", "<<", ">>");
        return dice.Choose(
            (16, () => number.Of($"({left} {op} {right})")),
            (2, () => number.Of($"{dice.Pick("min", "max")}({left}, {right})")),
            (scope.Size > 2 ? 1 : 0, () => draft.Expressions.Let(left, a => draft.Expressions.Let(right, b =>
                draft.Expressions.If(draft.Conditions.Compare(a.Read(), b.Read()), a.Read(), b.Read())))));
    }

    /// <summary>The constants that simplifications look for, often twice over so that they can be combined.</summary>
    private Phrase WithConstant(Number number, Scope scope)
    {
        var operand = scope.Size > 1 && dice.OneIn(3)
            ? WithConstant(number, scope.Share(1))
            : draft.Any(number, scope.Share(1));
        var constant = dice.OneIn(2)
            ? number.Literal(dice.Pick(0, 1, -1, 2, 4, number.Type.ElementBits - 1))
            : dice.Literal(number);
        return dice.OneIn(4) ? Binary(constant, operand, scope) : Binary(operand, constant, scope);
    }

    private Phrase Unary(Phrase operand, Number element) => operand.Shape.Of(element.IsFloat
        ? (Pieces)$"({dice.Pick("-", "-", "abs", "sqrt", "floor", "ceil", "sign")}({operand}))"
        : $"({dice.Pick("-", "abs", "~")}({operand}))");

    /// <summary>A call of <c>fma</c>, or a form that contracts to one if the options say so.</summary>
    private Phrase MultiplyAdd(Shape shape, Scope scope)
    {
        var (a, b, c) = (Operand(), Operand(), Operand());
        return dice.Choose(
            (2, () => shape.Of($"fma({a}, {b}, {c})")),
            (1, () => shape.Of($"({a} * {b} {dice.Pick("+", "-")} {c})")),
            (1, () => shape.Of($"({a} {dice.Pick("+", "-")} {b} * {c})")));

        Phrase Operand() => draft.Any(shape, scope.Share(3));
    }

    private Phrase Maths(Shape shape, Scope scope) => dice.OneIn(4)
        ? shape.Of($"{dice.Pick(BinaryMaths)}({draft.Each([shape, shape], scope)})")
        : shape.Of($"{dice.Pick(UnaryMaths)}({draft.Any(shape, scope.Share(1))})");

    private Phrase Divide(Number number, Scope scope)
    {
        var dividend = draft.Any(number, scope.Share(2));
        return dice.OneIn(4)
            ? draft.Expressions.Let(draft.Expressions.Unknown(number, scope.Share(2)), divisor =>
                draft.Expressions.If(ExcludesZero(divisor), By(divisor.Read()), draft.Expressions.Leaf(number, scope)))
            : By(Divisor(number, scope.Share(2)));

        Phrase By(Phrase divisor) =>
            dice.OneIn(4)
                ? number.Of($"mod({dividend}, {divisor})")
                : number.Of($"({dividend} {dice.Pick("/", "%")} {divisor})");
    }

    private Phrase ExcludesZero(Local divisor)
    {
        var number = (Number)divisor.Shape;
        var (op, bound) = draft.TakesRisk()
            ? dice.Pick((">=", 0), (">", -1), ("<", 1), ("<=", 0), ("!=", 1))
            : dice.Pick(("!=", 0), (">", 0), (">=", 1), ("<", 0));
        return Shape.Bool.Of($"({divisor.Read()} {op} {number.Literal(bound)})");
    }

    private Phrase Divisor(Number number, Scope scope) => dice.Choose(
        (4, () => number.Literal(
            dice.Pick(dice.Tame(number.Type), dice.Wild(number.Type)) is { Bits: not 0 } value ? value : new(7))),
        (2, () => number.Of($"({draft.Any(number, scope)} | {number.Literal(1)})")),
        (2, () => draft.Bounds.Within(number, 1, 100, scope)),
        (draft.TakesRisk() ? 4 : 0, () => draft.Expressions.Unknown(number, scope)));

    private Phrase Divisors(Sequence vector, Scope scope)
    {
        var (element, length) = ((Number)vector.Element, vector.Length);
        return vector.Of($"[{dice.Several(length, length, () => Divisor(element, scope.Share(length)))}]v");
    }

    private Phrase BitCast(Number number, Scope scope) => number.Name switch
    {
        "float" => number.Of($"floatFromBits({draft.Any(Number.UInt, scope.Share(1))})"),
        "double" => number.Of($"doubleFromBits({draft.Any(Number.UInt64, scope.Share(1))})"),
        "uint64" when draft.Has(Features.Doubles) => number.Of($"toBits({draft.Any(Number.Double, scope.Share(1))})"),
        _ => Convert(Number.UInt.Of($"toBits({draft.Any(Number.Float, scope.Share(1))})"), number, scope),
    };

    private Phrase Dot(Number number, Scope scope)
    {
        var vector = draft.Shapes.VectorOf(number);
        string count = dice.OneIn(3) ? $"{dice.Between(1, Math.Min(4, vector.Length))}" : "";
        return number.Of($"dot{count}({draft.Each([vector, vector], scope)})");
    }

    private Phrase Sum(Number number, Scope scope)
    {
        if (dice.OneIn(2) || !draft.Has(Features.Heap))
        {
            return number.Of($"sum({draft.Any(Sequence.Array(number, dice.Between(1, Terms)), scope.Share(1))})");
        }

        var term = draft.Functions.Value(new Function([Number.Int], number), scope.Share(2).Repeated(Terms));
        var end = draft.Bounds.Confine(draft.Any(Number.Int, scope.Share(2)), Terms).Phrase;
        return number.Of($"sum(map({term}, {dice.Below(3)}..{end}))");
    }

    private Phrase Widen(Number number, Scope scope) =>
        draft.Has(Features.Extensions) && Number.All.Where(other => other.WidensTo(number)).ToList() is [_, ..] narrower
            ? number.Of($"(\\({number} wide) -> wide)({draft.Any(dice.Pick(narrower), scope.Share(1))})")
            : WithConstant(number, scope);
}
