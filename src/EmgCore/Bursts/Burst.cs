namespace EmgCore;

/// <summary>The ends of a burst that were not seen.</summary>
[Flags]
public enum OpenEnds
{
    /// <summary>Both were seen.</summary>
    None = 0,

    /// <summary>It was under way when the stream began, or when a gap ended.</summary>
    Start = 1,

    /// <summary>It is not over yet, or a gap hides its end.</summary>
    End = 2,
}

/// <summary>One spell of activity.</summary>
/// <param name="OnsetSeconds">Its start, counted from the first frame, lost frames included.</param>
/// <param name="OffsetSeconds">Its end.</param>
/// <param name="Rms">The filtered signal's RMS between them.</param>
/// <param name="Channel">Its channel, from 0.</param>
/// <param name="Open">Which of its ends were not seen.</param>
public readonly record struct Burst(double OnsetSeconds, double OffsetSeconds, double Rms, int Channel, OpenEnds Open);
