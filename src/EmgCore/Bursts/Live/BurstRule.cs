namespace EmgCore;

/// <summary>The settings of burst detection, as ratios of power and seconds.</summary>
internal readonly struct BurstRule(BurstSettings settings, double tickSeconds)
{
    /// <summary>Stands for a power of 0, and keeps what fades out of the denormal numbers.</summary>
    public const double LeastPower = 1e-60;

    /// <summary>13 dB over the baseline: any level above this is work.</summary>
    public const double SureRise = 20;

    /// <summary>
    /// A steady level has its energy's center halfway. A jolt, or hum that a notch is still learning, dies away
    /// exponentially, which puts it at 0.35 of its time or earlier.
    /// </summary>
    public const double EarliestCenter = 0.39;

    // Where no range is set, a burst ends 9 dB under its peak and 5 dB under its usual level.
    private const double FallFromPeak = 8;
    private const double FallFromUsual = 3;

    // The threshold of an offset lies this share of the way from the baseline to that of an onset.
    private const double Hysteresis = 0.7;

    // A held peak falls far slower than a filter rings out, and the baseline climbs too slowly to follow a ramp.
    private const double HoldFallDbPerSecond = 120;
    private const double BaselineClimbDbPerSecond = 0.5;

    // What a caller may ask for: beyond these, nothing or everything is a burst.
    private const double MostThresholdDb = 60;
    private const double LeastRangeDb = 6;
    private const double MostRangeDb = 200;

    public readonly double Tick = tickSeconds;
    public readonly double Rise = Decibels.ToPower(Require.Range(settings.ThresholdDb, 1, MostThresholdDb));
    public readonly double MinBurst = settings.MinBurstSeconds;
    public readonly double MinRest = settings.MinRestSeconds;

    /// <summary>The shortest rest that is deep and follows a short burst.</summary>
    public readonly double MinDeepRest = settings.GivenMinRestSeconds ?? BurstSettings.DefaultMinBurstSeconds;

    /// <summary>What a held peak keeps from tick to tick.</summary>
    public readonly double HoldDecay = Decibels.ToPower(-HoldFallDbPerSecond * tickSeconds);

    /// <summary>What a learned baseline may gain in a tick.</summary>
    public readonly double BaselineClimb = Decibels.ToPower(BaselineClimbDbPerSecond * tickSeconds);

    private readonly double? _range = settings.GivenRangeDb is null
        ? null
        : Decibels.ToPower(Require.Range(settings.RangeDb, LeastRangeDb, MostRangeDb));

    /// <summary>Whether no range is set, so that each burst is judged by its own level.</summary>
    public bool IsAdaptive => _range is null;

    /// <summary>
    /// The power above which a burst begins: halfway, in dB, from the baseline to the latest bursts, within bounds.
    /// </summary>
    public double OnsetThreshold(double baseline, double recentLevel)
    {
        if (_range is double range)
        {
            return Math.Max(Rise * baseline, 2 * recentLevel / range);
        }

        double halfway = Math.Sqrt(recentLevel / baseline);
        return baseline * Math.Max(Rise, Math.Min(halfway, SureRise));
    }

    /// <summary>
    /// The power below which a burst ends: near the baseline, or well under both its peak and its usual level.
    /// </summary>
    public double OffsetThreshold(double baseline, double recentLevel, in BurstLevel level)
    {
        double nearBaseline = (1 + (Hysteresis * (Rise - 1))) * baseline;
        double fallen = _range is double range
            ? Math.Max(recentLevel, level.Peak) / range
            : Math.Min(level.Peak / FallFromPeak, level.Usual / FallFromUsual);
        return Math.Max(nearBaseline, fallen);
    }
}
