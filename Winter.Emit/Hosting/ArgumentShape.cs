namespace Winter.Hosting;

/// <summary>A name with the types of some arguments, as the key to the code that was made for them.</summary>
internal readonly record struct ArgumentShape(string Name, object?[] Types)
{
    public bool Equals(ArgumentShape other) => Name == other.Name && Types.AsSpan().SequenceEqual(other.Types);

    public override int GetHashCode() => HashCode.Combine(Name, Types.Length, Types.FirstOrDefault());
}
