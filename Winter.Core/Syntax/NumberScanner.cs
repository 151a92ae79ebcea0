using System.Globalization;
using Winter.Diagnostics;
using Winter.Text;

namespace Winter.Syntax;

/// <summary>Reads one number. Its sign is a token of its own, since <c>n -1</c> subtracts.</summary>
internal ref struct NumberScanner(ParseState state, int start)
{
    private readonly string text = state.Source.Text;
    private readonly int start = start;
    private int position = start;

    private readonly TextSpan Span => new(state.Source, start, position);

    public Token Read()
    {
        int radix = At(start) != '0' ? 10 : At(start + 1) switch
        {
            'x' or 'X' => 16,
            'o' or 'O' => 8,
            'b' or 'B' => 2,
            _ => 10,
        };
        int firstDigit = radix == 10 ? start : start + 2;
        position = EndOfDigits(firstDigit, radix);
        bool isFloat = radix == 10 && (SkipFraction() | SkipExponent());
        var digits = text.AsSpan(firstDigit..position);
        var suffix = WordAt(position);
        position += suffix.Length;

        if (digits.IsEmpty || (radix < 10 && suffix is [>= '0' and <= '9', ..]))
        {
            return Error(radix switch
            {
                16 => "a hexadecimal number needs digits from 0 to 9 and A to F after `0x`",
                8 => "an octal number needs digits from 0 to 7 after `0o`",
                _ => "a binary number needs the digits 0 and 1 after `0b`",
            });
        }

        if (suffix is ['_', ..])
        {
            return Error("`_` can only stand between the digits of a number");
        }

        return isFloat || (radix == 10 && suffix is "f" or "d")
            ? Float(digits, suffix)
            : Integer(digits, radix, suffix);
    }

    private readonly char At(int index) => index < text.Length ? text[index] : '\0';

    private static int DigitValue(char c) =>
        char.IsAsciiDigit(c) ? c - '0' : char.IsAsciiLetter(c) ? (c | 0x20) - 'a' + 10 : int.MaxValue;

    private readonly int EndOfDigits(int index, int radix)
    {
        int end = index;
        for (int i = index; DigitValue(At(i)) < radix || (At(i) == '_' && i > index); i++)
        {
            end = At(i) == '_' ? end : i + 1;
        }

        return end;
    }

    private readonly int EndOfExponent(int index)
    {
        int digits = At(index + 1) is '+' or '-' ? index + 2 : index + 1;
        return At(index) is 'e' or 'E' && char.IsAsciiDigit(At(digits)) ? EndOfDigits(digits, 10) : index;
    }

    /// <summary>The letters that touch a number, unless they are a keyword that may follow one.</summary>
    private readonly ReadOnlySpan<char> WordAt(int index)
    {
        var word = text.AsSpan(index, NameText.LengthOfWord(text.AsSpan(index)));
        return word is "in" or "then" or "else" ? [] : word;
    }

    /// <summary>
    /// The dot is the number's in <c>5.</c>, <c>5.f</c> and <c>5.e1</c>, but not <c>5..9</c> or <c>5.abs</c>.
    /// </summary>
    private bool SkipFraction()
    {
        int next = position + 1;
        bool isFraction = At(position) == '.' && At(next) != '.'
            && (char.IsAsciiDigit(At(next)) || WordAt(EndOfExponent(next)) is "" or "f" or "d");
        position = isFraction ? EndOfDigits(next, 10) : position;
        return isFraction;
    }

    private bool SkipExponent()
    {
        int before = position;
        position = EndOfExponent(position);
        return position > before;
    }

    private readonly Token Integer(ReadOnlySpan<char> digits, int radix, ReadOnlySpan<char> suffix)
    {
        IntegerSuffix? type = suffix switch
        {
            "u" => new(IsSigned: false, 32),
            ['i' or 'u', .. "8" or "16" or "32" or "64"] =>
                new(suffix[0] == 'i', byte.Parse(suffix[1..], CultureInfo.InvariantCulture)),
            _ => null,
        };
        if (type is null && !suffix.IsEmpty)
        {
            return BadSuffix(suffix, "an integer may end in `u`, or in `i` or `u` and a width of 8, 16, 32 or 64");
        }

        // Wider than every integer type, since a long run of digits may yet be meant as a double.
        Int128 value = 0;
        foreach (char digit in digits)
        {
            if (value > Int128.MaxValue >> 4)
            {
                return Lexer.Error(state, start, position, (bag, span) => bag.IntegerTooLarge(span));
            }

            value = digit == '_' ? value : (value * radix) + DigitValue(digit);
        }

        return Number(new IntegerLiteral(Span, value, radix != 10, type));
    }

    private readonly Token Float(ReadOnlySpan<char> digits, ReadOnlySpan<char> suffix)
    {
        if (suffix is not ("" or "f" or "d"))
        {
            return BadSuffix(suffix, "a floating-point number may end in `f` or `d`");
        }

        digits = digits.Contains('_') ? digits.ToString().Replace("_", "", StringComparison.Ordinal) : digits;
        var literal = new FloatLiteral(
            Span,
            double.Parse(digits, NumberStyles.Float, CultureInfo.InvariantCulture),
            float.Parse(digits, NumberStyles.Float, CultureInfo.InvariantCulture),
            suffix.IsEmpty ? FloatSuffix.None : suffix is "f" ? FloatSuffix.Float : FloatSuffix.Double);
        double value = literal.Suffix == FloatSuffix.Float ? literal.AsFloat : literal.AsDouble;
        if (double.IsInfinity(value) || (value == 0 && !IsZero(digits)))
        {
            WarnOfRange(state, literal, isTooLarge: value != 0);
        }

        return Number(literal);
    }

    private static bool IsZero(ReadOnlySpan<char> digits) => digits.TrimStart("0.") is [] or ['e' or 'E', ..];

    private static void WarnOfRange(ParseState state, FloatLiteral literal, bool isTooLarge)
    {
        string type = literal.Suffix == FloatSuffix.Float ? "float" : "double";
        state.Warning(bag => bag.FloatLiteralOutOfRange(literal.Span, type, isTooLarge));
    }

    private readonly Token Number(ExpressionSyntax literal) => new(state, TokenKind.Number, start, position, literal);

    private readonly Token BadSuffix(ReadOnlySpan<char> suffix, string rule) => Error(suffix is "e" or "E"
        ? "the exponent of this number has no digits"
        : $"{Quoting.Code(suffix)} is not a suffix of this number: {rule}");

    private readonly Token Error(string problem) =>
        Lexer.Error(state, start, position, (bag, span) => bag.MalformedNumber(span, problem));
}
