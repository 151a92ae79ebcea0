namespace Winter.Runtime;

/// <summary>A value of a recursive data type.</summary>
internal sealed class Box<TContents>(TContents contents)
{
    public readonly TContents Contents = contents;
}
