namespace EmgCore;

/// <summary>What the trends of amplitude and spectrum show together.</summary>
public enum FatigueReading
{
    /// <summary>The signal does not bear out any reading; <see cref="CannotTellCause"/> says why.</summary>
    CannotTell,

    /// <summary>Neither changes clearly.</summary>
    NoTrend,

    /// <summary>Spectrum down, and amplitude up or level.</summary>
    Fatigue,

    /// <summary>Both down: fatigue at full effort, or less force.</summary>
    FatigueOrLessForce,

    /// <summary>Both up.</summary>
    MoreForce,

    /// <summary>Amplitude down and spectrum up.</summary>
    Recovery,
}

/// <summary>Why a reading is <see cref="FatigueReading.CannotTell"/>.</summary>
public enum CannotTellCause
{
    /// <summary>It is not.</summary>
    None,

    /// <summary>All the windows together span less than 5 s, or less than five windows' lengths.</summary>
    ShortRecording,

    /// <summary>Most windows of work are flagged, or have no RMS.</summary>
    FlaggedWindows,

    /// <summary>Too few windows lie wholly within a contraction.</summary>
    ShortContractions,

    /// <summary>There are fewer repetitions than <see cref="Repetitions.Fewest"/>.</summary>
    FewRepetitions,

    /// <summary>The median frequency scatters too widely about its line, or is not known.</summary>
    UnsteadySpectrum,

    /// <summary>The RMS changes too much for a straight line to stand for it.</summary>
    UnsteadyEffort,

    /// <summary>No rest shows the work to be work, and the change is one that an idle channel can have.</summary>
    NoClearWork,

    /// <summary>The work is so weak at one end that noise can explain the change of the spectrum.</summary>
    WorkNearNoise,

    /// <summary>The band ends under 200 Hz, as at a rate under 445 Hz, and so cuts off the spectrum.</summary>
    NarrowBand,

    /// <summary>The amplitude changes without the spectrum, or the spectrum rises alone.</summary>
    LoneChange,

    /// <summary>The channel does not look like raw EMG.</summary>
    NotRawEmg,
}
