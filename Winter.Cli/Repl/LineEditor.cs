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
                case { KeyChar: var typed } when !char.IsControl(typed):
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

    private static bool IsInName(char c) => char.IsAsciiLetterOrDigit(c) || c is '_' or ':';

    private (string Before, string After) Edited(ConsoleKeyInfo key)
    {
        int left = before == "" ? 0 : StringInfo.ParseCombiningCharacters(before)[^1];
        int right = StringInfo.GetNextTextElementLength(after);
        return (key.Key, IsControl: key.Modifiers.HasFlag(ConsoleModifiers.Control)) switch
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

    /// <summary>What all the names that start with the word at the cursor go on with.</summary>
    private string Completion()
    {
        string word = before[^before.Reverse().TakeWhile(IsInName).Count()..];
        return word == "" ? Indent : names()
            .Where(name => name.StartsWith(word, StringComparison.Ordinal))
            .DefaultIfEmpty(word)
            .Aggregate((common, name) => common[..common.AsSpan().CommonPrefixLength(name)])[word.Length..];
    }

    private int Room(string prompt) => Math.Max(columns() - prompt.Length - 1, 1);

    private bool Fits(string prompt) => before.Length + after.Length <= Room(prompt);

    /// <summary>Writing the start twice puts the cursor in its place, however wide the characters are.</summary>
    private string Redrawn(string prompt)
    {
        string start = before[^Math.Min(before.Length, Room(prompt))..];
        string rest = after[..Math.Min(after.Length, Room(prompt) - start.Length)];
        return $"\r{prompt}{start}{rest}{EraseToEnd}\r{prompt}{start}";
    }
}
