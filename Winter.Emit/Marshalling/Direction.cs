namespace Winter.Marshalling;

/// <summary>The way that a value crosses, which decides what code of the host's runs on the way.</summary>
internal enum Direction
{
    /// <summary>Read through getters.</summary>
    ToWinter,

    /// <summary>Made by constructors and setters.</summary>
    ToHost,

    /// <summary>Both ways, field by field: for values that only wait in the host's types, unseen by the host.</summary>
    Stored,
}
