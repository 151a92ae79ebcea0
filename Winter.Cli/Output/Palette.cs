namespace Winter.Cli.Output;

/// <summary>Colours text for a stream that shows colour, and leaves it alone for any other.</summary>
internal readonly record struct Palette(bool IsOn)
{
    public string Red(string text) => Paint("1;31", text);

    public string Green(string text) => Paint("1;32", text);

    public string Yellow(string text) => Paint("1;33", text);

    public string Cyan(string text) => Paint("36", text);

    public string Faint(string text) => Paint("2", text);

    private string Paint(string code, string text) => IsOn ? $"\e[{code}m{text}\e[0m" : text;
}
