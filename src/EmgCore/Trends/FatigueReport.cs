namespace EmgCore;

/// <summary>A least-squares line over time. Without enough steady work, all is NaN.</summary>
/// <param name="Start">The line's value at the first point's time.</param>
/// <param name="End">Its value at the last point's time.</param>
/// <param name="SlopePerSecond">Its slope.</param>
/// <param name="StandardError">The slope's standard error, widened for overlapping windows and for wandering.</param>
public readonly record struct Trend(double Start, double End, double SlopePerSecond, double StandardError)
{
    private const double Percent = 100;

    // Of the many channels of a study, a few pass two standard errors by chance, and a slight drift passes any number.
    private const double ClearErrors = 3;
    private const double ClearPercent = 3;

    /// <summary>1 or -1 if the slope is more than two standard errors from 0; else 0.</summary>
    public int Direction => Math.Abs(SlopePerSecond) > 2 * StandardError ? Math.Sign(SlopePerSecond) : 0;

    /// <summary>From start to end, in percent of the start.</summary>
    public double ChangePercent => Percent * (End - Start) / Start;

    /// <summary>The standard error of that change, in the same percent. It is NaN for a line with no slope at all.</summary>
    public double ChangeErrorPercent => StandardError * Math.Abs(ChangePercent / SlopePerSecond);

    /// <summary>Whether the change is both sure and large enough to be read.</summary>
    internal bool IsClear =>
        Math.Abs(SlopePerSecond) > ClearErrors * StandardError && Math.Abs(ChangePercent) > ClearPercent;
}

/// <summary>The joint reading of amplitude and spectrum.</summary>
public enum FatigueVerdict
{
    /// <summary>There is no clear trend, or the signal does not bear out a reading.</summary>
    Undecided,

    /// <summary>Spectrum down, and amplitude up or level.</summary>
    Fatigue,

    /// <summary>Both up.</summary>
    MoreForce,

    /// <summary>Both down. Fatigue at full effort looks so too.</summary>
    LessForce,

    /// <summary>Amplitude down and spectrum up.</summary>
    Recovery,
}

/// <summary>One channel's trends over the windows in which the muscle works.</summary>
public readonly record struct FatigueReport
{
    internal static Trend NoTrend => new(double.NaN, double.NaN, double.NaN, double.NaN);

    /// <summary>How many windows those are.</summary>
    public long WorkingWindows { get; init; }

    /// <summary>The RMS from which a window counts as working; 0 if all do.</summary>
    public double WorkingRms { get; init; }

    /// <summary>The trend of RMS.</summary>
    public Trend Rms { get; init; }

    /// <summary>The trend of median frequency.</summary>
    public Trend Mdf { get; init; }

    /// <summary>The trend of conduction velocity.</summary>
    public Trend Velocity { get; init; }

    /// <summary>The trend of sample entropy.</summary>
    public Trend SampEn { get; init; }

    /// <summary>The start of the first working window, where the trends begin; NaN if there are none.</summary>
    public double TrendStartSeconds { get; init; }

    /// <summary>Why there are no trends, if there are none.</summary>
    public NoTrendCause NoTrendCause { get; init; }

    /// <summary>What RMS and median frequency say together, where the signal bears it out.</summary>
    public FatigueReading Reading =>
        (Rms.Direction, Mdf.IsClear ? Mdf.Direction : 0) switch
        {
            _ when Obstacle != CannotTellCause.None => FatigueReading.CannotTell,
            (0 or 1, -1) => FatigueReading.Fatigue,
            (-1, -1) => FatigueReading.FatigueOrLessForce,
            (1, 1) => FatigueReading.MoreForce,
            (-1, 1) => FatigueReading.Recovery,
            (_, 0) when !Rms.IsClear => FatigueReading.NoTrend,
            _ => FatigueReading.CannotTell,
        };

    /// <summary>Why there is no reading, if there is none. The trends may be there all the same.</summary>
    public CannotTellCause Cause =>
        Reading == FatigueReading.CannotTell && Obstacle == CannotTellCause.None
            ? CannotTellCause.LoneChange
            : Obstacle;

    /// <summary>The <see cref="Reading"/>, without the difference between no trend and not knowing.</summary>
    public FatigueVerdict Verdict =>
        Reading switch
        {
            FatigueReading.Fatigue => FatigueVerdict.Fatigue,
            FatigueReading.FatigueOrLessForce => FatigueVerdict.LessForce,
            FatigueReading.MoreForce => FatigueVerdict.MoreForce,
            FatigueReading.Recovery => FatigueVerdict.Recovery,
            _ => FatigueVerdict.Undecided,
        };

    /// <summary>What forbids a reading, whatever the trends are.</summary>
    internal CannotTellCause Doubt { get; init; }

    private CannotTellCause Obstacle =>
        NoTrendCause switch
        {
            _ when Doubt != CannotTellCause.None => Doubt,
            NoTrendCause.None => double.IsNaN(Mdf.Start) ? CannotTellCause.UnsteadySpectrum : CannotTellCause.None,
            NoTrendCause.ShortRecording => CannotTellCause.ShortRecording,
            NoTrendCause.FlaggedWindows => CannotTellCause.FlaggedWindows,
            NoTrendCause.ShortContractions => CannotTellCause.ShortContractions,
            NoTrendCause.FewRepetitions => CannotTellCause.FewRepetitions,
            NoTrendCause.UnsteadySpectrum => CannotTellCause.UnsteadySpectrum,
            _ => CannotTellCause.UnsteadyEffort,
        };

    internal static FatigueReport WithoutTrends(long workingWindows, double workingRms, NoTrendCause cause) =>
        new()
        {
            WorkingWindows = workingWindows,
            WorkingRms = workingRms,
            Rms = NoTrend,
            Mdf = NoTrend,
            Velocity = NoTrend,
            SampEn = NoTrend,
            TrendStartSeconds = double.NaN,
            NoTrendCause = cause,
        };
}
