namespace EmgCore;

/// <summary>Why a <see cref="FatigueReport"/> has no trends.</summary>
public enum NoTrendCause
{
    /// <summary>It has them.</summary>
    None,

    /// <summary>All the windows together span less than 5 s, or less than five windows' lengths.</summary>
    ShortRecording,

    /// <summary>Most windows of work are flagged, or have no RMS.</summary>
    FlaggedWindows,

    /// <summary>Too few windows lie wholly within a contraction.</summary>
    ShortContractions,

    /// <summary>Not given: such a channel keeps its trends, with <see cref="CannotTellCause.NoClearWork"/>.</summary>
    Noise,

    /// <summary>Not given: such a channel keeps its trends, with <see cref="CannotTellCause.WorkNearNoise"/>.</summary>
    WorkNearNoise,

    /// <summary>The median frequency scatters too widely about its line.</summary>
    UnsteadySpectrum,

    /// <summary>The RMS changes too much for a straight line to stand for it.</summary>
    UnsteadyEffort,

    /// <summary>There are fewer repetitions than <see cref="Repetitions.Fewest"/>.</summary>
    FewRepetitions,
}
