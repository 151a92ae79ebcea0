namespace Winter.Passes;

/// <summary>The back end that code is prepared for.</summary>
internal enum Target { Scalar, Lanes, Gpu }
