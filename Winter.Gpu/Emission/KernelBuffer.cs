namespace Winter.Gpu.Emission;

/// <summary>The buffers that every kernel takes, in order. One for each port of its plan follows them.</summary>
internal enum KernelBuffer
{
    /// <summary>The words of <see cref="Control"/>.</summary>
    Control,

    /// <summary>The bytes of a <see cref="DataImage"/>.</summary>
    Data,

    /// <summary>The elements that a launch is to try again, as ints.</summary>
    Retries,

    /// <summary>The elements that a launch did not finish, as ints in any order.</summary>
    Unfinished,

    /// <summary>How far each element has come. <see cref="Progress"/> describes it.</summary>
    Records,
    Bins,

    /// <summary>The weights that a launch leaves for the host to add, in any order.</summary>
    Deposits,
    FirstPort,
}
