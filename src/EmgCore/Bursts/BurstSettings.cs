namespace EmgCore;

/// <summary>A way of finding onsets and offsets.</summary>
public enum BurstMethod
{
    /// <summary>A CUSUM test of the power against a baseline that it learns as the stream goes by.</summary>
    Live,

    /// <summary>Peaks of the smoothed level, parted by deep troughs. It needs the whole recording.</summary>
    TwoPass,

    /// <summary>The rectified signal, some standard deviations above its mean at rest.</summary>
    Threshold,

    /// <summary>The same with the Teager-Kaiser energy operator.</summary>
    Tkeo,
}

/// <summary>The mean and standard deviation at rest of what a threshold is set on.</summary>
/// <param name="Mean">In the signal's unit, or for <see cref="BurstMethod.Tkeo"/> in its square.</param>
/// <param name="StandardDeviation">In the same unit.</param>
public readonly record struct RestLevel(double Mean, double StandardDeviation);

/// <summary>The settings of a <see cref="BurstDetector"/>. One that the method has no use for is refused.</summary>
/// <param name="SampleRateHz">Frames a second.</param>
/// <param name="Channels">Samples in a frame.</param>
public sealed record BurstSettings(double SampleRateHz, int Channels = 1)
{
    // The defaults of the settings below, which say what each is for.
    internal const double DefaultThresholdDb = 5;
    internal const double DefaultRangeDb = 20;
    internal const double DefaultMinBurstSeconds = 0.06;
    internal const double DefaultMinRestSeconds = 0.15;

    /// <summary>The filter that comes first; an analyzer's default band-pass if null.</summary>
    public FilterDesign? Filter { get; init; }

    /// <summary>
    /// If null: <see cref="BurstMethod.TwoPass"/> for a whole recording, and <see cref="BurstMethod.Live"/> for a stream
    /// or wherever one of its settings is given.
    /// </summary>
    public BurstMethod? Method { get; init; }

    /// <summary>For the live method, how far the power must rise above the baseline.</summary>
    public double ThresholdDb
    {
        get => GivenThresholdDb ?? DefaultThresholdDb;
        init => GivenThresholdDb = value;
    }

    /// <summary>
    /// For the live method: activity this far below the latest bursts counts as rest, as a muscle that does not quite
    /// relax gives. Unless it is set, each burst is judged against the quiet beside it instead.
    /// </summary>
    public double RangeDb
    {
        get => GivenRangeDb ?? DefaultRangeDb;
        init => GivenRangeDb = value;
    }

    /// <summary>The shortest burst, for all methods but two-pass. A weak one needs longer to be confirmed.</summary>
    public double MinBurstSeconds
    {
        get => GivenMinBurstSeconds ?? DefaultMinBurstSeconds;
        init => GivenMinBurstSeconds = value;
    }

    /// <summary>
    /// The shortest rest between two bursts, for all methods but two-pass. Unless it is set, the live method lets a
    /// deep rest after a short burst be as short as 0.06 s.
    /// </summary>
    public double MinRestSeconds
    {
        get => GivenMinRestSeconds ?? DefaultMinRestSeconds;
        init => GivenMinRestSeconds = value;
    }

    /// <summary>How far a threshold lies above the mean at rest; if null, 3, and 15 for TKEO.</summary>
    public double? StandardDeviations { get; init; }

    /// <summary>
    /// A stretch in which the muscles rest, to set a threshold by. A stream gives no burst before its end. If null, and
    /// without <see cref="RestLevels"/>, the quietest steady stretch is taken.
    /// </summary>
    public (double From, double To)? RestSeconds { get; init; }

    /// <summary>Each channel's rest, as <see cref="BurstDetector.GetRestLevel"/> gave it earlier.</summary>
    public IReadOnlyList<RestLevel>? RestLevels { get; init; }

    internal double? GivenThresholdDb { get; init; }

    internal double? GivenRangeDb { get; init; }

    internal double? GivenMinBurstSeconds { get; init; }

    internal double? GivenMinRestSeconds { get; init; }

    internal bool SetsAThreshold => Method is BurstMethod.Threshold or BurstMethod.Tkeo;

    /// <summary>The same settings with their method filled in, and checked against it.</summary>
    internal BurstSettings Resolved(bool isWholeRecording)
    {
        // From a few ticks to longer than any rest between repetitions.
        const double ShortestSeconds = 0.01;
        const double LongestSeconds = 60;
        Require.SampleRate(SampleRateHz);
        Require.Range(Channels, 1, Limits.Channels);
        Require.Range(MinBurstSeconds, ShortestSeconds, LongestSeconds);
        Require.Range(MinRestSeconds, ShortestSeconds, LongestSeconds);

        bool setsLevels = (GivenThresholdDb ?? GivenRangeDb) is not null;
        bool setsTimes = (GivenMinBurstSeconds ?? GivenMinRestSeconds) is not null;
        bool suitsTwoPass = isWholeRecording && !setsLevels && !setsTimes;
        BurstMethod method = Require.Defined(
            Method ?? (suitsTwoPass ? BurstMethod.TwoPass : BurstMethod.Live),
            nameof(Method)
        );
        BurstSettings resolved = this with { Method = method };

        bool setsRest = StandardDeviations is not null || RestSeconds is not null || RestLevels is not null;
        Refuse(setsLevels && method != BurstMethod.Live, "a threshold or range in dB is for live only");
        Refuse(setsTimes && method == BurstMethod.TwoPass, "two-pass takes no shortest burst or rest");
        Refuse(setsRest && !resolved.SetsAThreshold, "standard deviations and a rest are for threshold and tkeo only");
        return resolved;

        static void Refuse(bool isUnused, string reason)
        {
            if (isUnused)
            {
                throw Require.Error(nameof(Method), $"does not fit the other settings: {reason}");
            }
        }
    }
}
