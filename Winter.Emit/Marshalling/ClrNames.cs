namespace Winter.Marshalling;

/// <summary>Spells .NET types as C# does, for messages.</summary>
internal static class ClrNames
{
    private static readonly Dictionary<Type, string> Keywords = new()
    {
        [typeof(bool)] = "bool",
        [typeof(sbyte)] = "sbyte",
        [typeof(byte)] = "byte",
        [typeof(short)] = "short",
        [typeof(ushort)] = "ushort",
        [typeof(int)] = "int",
        [typeof(uint)] = "uint",
        [typeof(long)] = "long",
        [typeof(ulong)] = "ulong",
        [typeof(nint)] = "nint",
        [typeof(float)] = "float",
        [typeof(double)] = "double",
        [typeof(decimal)] = "decimal",
        [typeof(char)] = "char",
        [typeof(string)] = "string",
        [typeof(object)] = "object",
        [typeof(void)] = "void",
    };

    public static string Of(Type type) => type switch
    {
        { IsByRef: true } => $"ref {Of(type.GetElementType()!)}",
        { IsSZArray: true } => $"{Of(type.GetElementType()!)}[]",
        _ when Nullable.GetUnderlyingType(type) is { } value => $"{Of(value)}?",
        _ when ClrLayout.IsTuple(type) => $"({Of(ClrLayout.PartsOf(type)!.Select(part => part.Type))})",
        { IsConstructedGenericType: true } => $"{Bare(type)}<{Of(type.GenericTypeArguments)}>",
        _ => Keywords.GetValueOrDefault(type, type.Name),
    };

    public static string Of(IEnumerable<Type> types) => string.Join(", ", types.Select(Of));

    /// <summary>The name without its count of type parameters.</summary>
    public static string Bare(Type type) => type.Name.Split('`')[0];
}
