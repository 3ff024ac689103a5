namespace EmgCore;

/// <summary>The values that have a trend.</summary>
internal enum Measure
{
    Rms,
    Mdf,
    Velocity,
    SampEn,
}

/// <summary>A window's features, and what its neighbors say of it.</summary>
internal struct WindowPoint(double time, double rms, double mdf, double velocity, double sampEn, bool isFlagged)
{
    // Ratios of a neighbor's RMS to a window's own. One that is three times weaker is rest, even if it is too brief to
    // fill a window. Steady work differs by under the second from window to window, and mostly by under the third.
    private const float RestRatio = 3;
    private const float DipRatio = 1.6f;
    private const float AlikeRatio = 1.1f;

    public readonly double Time = time;
    public readonly double Rms = rms;
    public readonly bool IsFlagged = isFlagged;

    /// <summary>How many windows this one stands for.</summary>
    public long Windows = 1;

    /// <summary>Scratch for a report: whether the point takes part in the step at hand.</summary>
    public bool IsChosen;

    // The RMS of the quietest and the loudest window that overlaps or touches it, over its own.
    private float _quietest = 1;
    private float _loudest;

    public readonly double this[Measure measure] =>
        measure switch
        {
            Measure.Rms => Rms,
            Measure.Mdf => mdf,
            Measure.Velocity => velocity,
            _ => sampEn,
        };

    public void Meet(double otherRms)
    {
        float ratio = (float)(otherRms / Rms);
        _quietest = Math.Min(_quietest, ratio);
        _loudest = Math.Max(_loudest, ratio);
    }

    /// <summary>
    /// Whether it lies within a contraction. Next to rest it may straddle the onset or offset. It then counts only if
    /// windows do not overlap, so that no other covers its time, and it is as strong as the one on its other side.
    /// </summary>
    public readonly bool IsWithinWork(double workingRms, bool windowsOverlap)
    {
        bool touchesRest = _quietest * Rms < workingRms || _quietest < 1 / RestRatio;
        bool isInADip = _loudest > DipRatio;
        bool looksWhole = !windowsOverlap && _loudest is > 1 / AlikeRatio and < AlikeRatio;
        return Rms >= workingRms && !isInADip && (!touchesRest || looksWhole);
    }
}
