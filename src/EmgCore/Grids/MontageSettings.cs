namespace EmgCore;

/// <summary>How electrodes are combined into channels.</summary>
public enum MontageKind
{
    /// <summary>Each electrode alone.</summary>
    Monopolar,

    /// <summary>The next electrode along the fibers minus this one.</summary>
    Bipolar,

    /// <summary>The next electrode across the fibers minus this one.</summary>
    BipolarAcross,

    /// <summary>The two neighbors along the fibers minus twice this electrode.</summary>
    DoubleDifferential,

    /// <summary>Four times this electrode minus its four neighbors: the current source density.</summary>
    Laplacian,

    /// <summary>This electrode minus the mean of all.</summary>
    CommonAverage,

    /// <summary>The first channel of each listed pair minus the second.</summary>
    Pairs,
}

/// <summary>The settings of a <see cref="Montage"/>.</summary>
/// <param name="Kind">How electrodes are combined.</param>
/// <param name="Grid">Where they lie; one column of all channels if null.</param>
public sealed record MontageSettings(MontageKind Kind, GridLayout? Grid = null)
{
    /// <summary>The channel indexes of <see cref="MontageKind.Pairs"/>.</summary>
    public IReadOnlyList<(int Plus, int Minus)>? Pairs { get; init; }
}
