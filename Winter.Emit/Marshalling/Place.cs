namespace Winter.Marshalling;

/// <summary>Where one leaf of a plain value lies in it, and the marshaller of that leaf.</summary>
internal readonly record struct Place(int Offset, Marshaller Leaf);
