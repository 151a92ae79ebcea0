using System.Globalization;

namespace Winter.Cli.Repl;

/// <summary>
/// Reads lines from keys, with editing, history and completion. It only ever redraws the cursor's own row, and asks
/// the terminal nothing, so it works alike for a person, for pasted text and for a program that drives it.
/// </summary>
/// <param name="nextKey">Waits for a key, and does not echo it.</param>
/// <param name="screen">Where the line is shown.</param>
/// <param name="columns">The width of the screen. A longer line scrolls sideways.</param>
/// <param name="history">The earlier lines.</param>
/// <param name="names">What there is to complete.</param>
internal sealed class LineEditor(
    Func<ConsoleKeyInfo> nextKey,
    TextWriter screen,
    Func<int> columns,
    History history,
    Func<IEnumerable<string>> names)
{
    private const string Indent = "    ";
    private const string EraseToEnd = "\e[K";
    private const string ClearScreen = "\e[H\e[2J";

    /// <summary>The text on each side of the cursor.</summary>
    private string before = "", after = "";

    /// <summary>Gives null for Ctrl+D on an empty line.</summary>
    /// <exception cref="OperationCanceledException">Ctrl+C was pressed.</exception>
    public string? ReadLine(string prompt)
    {
        (before, after) = ("", "");
        screen.Write(prompt);
        while (true)
        {
            var key = nextKey();
            switch (key)
            {
                case { Key: ConsoleKey.Enter } or { KeyChar: '\r' or '\n' }:
                    screen.WriteLine(Fits(prompt) ? "" : $"\r{prompt}{before}{after}");
                    history.Add(before + after);
                    return before + after;
                case { Key: ConsoleKey.C, Modifiers: ConsoleModifiers.Control }:
                    screen.WriteLine($"{after}^C");
                    history.Add("");
                    throw new OperationCanceledException();
                case { Key: ConsoleKey.D, Modifiers: ConsoleModifiers.Control } when before + after == "":
                    screen.WriteLine();
                    return null;
                case { Key: ConsoleKey.L, Modifiers: ConsoleModifiers.Control }:
                    screen.Write(ClearScreen + Redrawn(prompt));
                    break;
                case { KeyChar: var typed, Modifiers: not ConsoleModifiers.Alt } when !char.IsControl(typed):
                    before += typed;
                    screen.Write(after == "" && Fits(prompt) ? typed.ToString() : Redrawn(prompt));
                    break;
                default:
                    (before, after) = Edited(key);
                    screen.Write(Redrawn(prompt));
                    break;
            }
        }
    }

    private static bool IsInName(char c) => char.IsLetterOrDigit(c) || char.IsSurrogate(c) || c is '_' or ':'
        || char.GetUnicodeCategory(c) is UnicodeCategory.NonSpacingMark or UnicodeCategory.SpacingCombiningMark;

    /// <summary>Never too few, which would let the row wrap. No character before Hangul's takes two columns.</summary>
    private static int Width(char c) => c < '\u1100' || char.IsSurrogate(c) ? 1 : 2;

    /// <summary>How many of the characters fit into some columns.</summary>
    private static int Fitting(IEnumerable<char> text, int room) =>
        text.TakeWhile(c => (room -= Width(c)) >= 0).Count();

    /// <summary>How many of the characters there are up to the end of the first name or number.</summary>
    private static int ThroughWord(IEnumerable<char> text) =>
        text.Count() - text.SkipWhile(c => !IsInName(c)).SkipWhile(IsInName).Count();

    private (string Before, string After) Edited(ConsoleKeyInfo key)
    {
        bool isControl = key.Modifiers.HasFlag(ConsoleModifiers.Control);
        bool isAlt = key.Modifiers == ConsoleModifiers.Alt;
        bool isByWord = isAlt || (isControl && key.Key is ConsoleKey.LeftArrow or ConsoleKey.RightArrow);
        int left = isByWord
            ? before.Length - ThroughWord(before.Reverse())
            : StringInfo.ParseCombiningCharacters(before).LastOrDefault();
        int right = isByWord ? ThroughWord(after) : StringInfo.GetNextTextElementLength(after);
        return (key.Key, IsHeld: isControl || isAlt) switch
        {
            (ConsoleKey.LeftArrow, _) or (ConsoleKey.B, true) => (before[..left], before[left..] + after),
            (ConsoleKey.RightArrow, _) or (ConsoleKey.F, true) => (before + after[..right], after[right..]),
            (ConsoleKey.Home, _) or (ConsoleKey.A, true) => ("", before + after),
            (ConsoleKey.End, _) or (ConsoleKey.E, true) => (before + after, ""),
            (ConsoleKey.Backspace, _) => (before[..left], after),
            (ConsoleKey.Delete, _) or (ConsoleKey.D, true) => (before, after[right..]),
            (ConsoleKey.W, true) => (before[..(before.TrimEnd().LastIndexOf(' ') + 1)], after),
            (ConsoleKey.U, true) => ("", after),
            (ConsoleKey.K, true) => (before, ""),
            (ConsoleKey.UpArrow, _) or (ConsoleKey.P, true) => (history.Move(-1, before + after), ""),
            (ConsoleKey.DownArrow, _) or (ConsoleKey.N, true) => (history.Move(1, before + after), ""),
            (ConsoleKey.Tab, _) => (before + Completion(), after),
            _ => (before, after),
        };
    }

    /// <summary>
    /// What all the names that start with the word at the cursor go on with. If there is none, the tab may have been
    /// pasted, and must keep two words apart.
    /// </summary>
    private string Completion()
    {
        string word = before[^before.Reverse().TakeWhile(IsInName).Count()..];
        return word == "" ? Indent : names()
            .Where(name => name.StartsWith(word, StringComparison.Ordinal))
            .DefaultIfEmpty(word + ' ')
            .Aggregate((common, name) => common[..common.AsSpan().CommonPrefixLength(name)])[word.Length..];
    }

    private int Room(string prompt) => Math.Max(columns() - prompt.Length - 1, 1);

    private bool Fits(string prompt) => (before + after).Sum(Width) <= Room(prompt);

    /// <summary>Writing the start twice puts the cursor in its place, however wide the characters are.</summary>
    private string Redrawn(string prompt)
    {
        string start = before[^Fitting(before.Reverse(), Room(prompt))..];
        string rest = after[..Fitting(after, Room(prompt) - start.Sum(Width))];
        return $"\r{prompt}{start}{rest}{EraseToEnd}\r{prompt}{start}";
    }
}
