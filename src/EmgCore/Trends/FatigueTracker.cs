namespace EmgCore;

/// <summary>
/// Fits trends to a stream of window features, over the windows that lie within a contraction: the spectrum of rest is
/// noise. Which those are is known only in hindsight, so it keeps a sample of the windows, in a fixed amount of memory.
/// Flagged windows and outliers are left out.
/// </summary>
public sealed unsafe class FatigueTracker : NativeResource
{
    /// <summary>A trend needs this many seconds of steady work, and as many windows' lengths.</summary>
    internal const double LeastWork = 5;

    // In steady work, half the windows of a second have a median frequency within about 3 % of its line.
    private const double MostMdfScatter = 0.08;

    // A few seconds at different efforts are different tasks, not a trend.
    private const double MostRmsSpreadOfShortWork = 0.1;

    // With these, even a window's RMS says nothing of whether the muscle works.
    private const SignalFlags FalseLevel = SignalFlags.Flat | SignalFlags.Artifact | SignalFlags.Settling;

    private readonly WindowSample* _samples;
    private readonly double _windowSeconds;
    private SpectrumDoubts _doubts = new(AnalyzerSettings.DefaultLowHz, AnalyzerSettings.DefaultHighHz);

    /// <summary>Creates a tracker for windows that are <paramref name="windowSeconds"/> long.</summary>
    public FatigueTracker(int channels, double windowSeconds)
    {
        Channels = Require.Range(channels, 1, Limits.Channels);
        _windowSeconds = Require.Positive(windowSeconds);
        _samples = Memory.Allocate<WindowSample>(channels);
    }

    /// <summary>The channels tracked.</summary>
    public int Channels { get; }

    /// <summary>
    /// The band in which the median frequencies were measured, which tells what noise looks like in it. Unless it is set,
    /// it is an analyzer's default for 1000 Hz and more.
    /// </summary>
    public (double LowHz, double HighHz) Band
    {
        get => (_doubts.LowHz, _doubts.HighHz);
        set =>
            _doubts = new SpectrumDoubts(
                Require.NotNegative(value.LowHz, "lowHz"),
                Require.Range(value.HighHz, value.LowHz, double.MaxValue, "highHz")
            );
    }

    /// <summary>A tracker for the rows of an analyzer, with its window and its band.</summary>
    public static FatigueTracker For(AnalyzerSettings settings, int channels)
    {
        ArgumentNullException.ThrowIfNull(settings);
        var (lowHz, highHz) = SpectrumDoubts.Of(settings);
        return new FatigueTracker(channels, settings.WindowSeconds) { Band = (lowHz, highHz) };
    }

    /// <summary>
    /// Adds one window. A value that is not finite is left out; without an RMS above 0, the whole window is.
    /// </summary>
    public void Add(
        int channel,
        double timeSeconds,
        double rms,
        double mdfHz,
        double velocityMPerS = double.NaN,
        double sampEn = double.NaN
    ) => AddRow(new FeatureRow(timeSeconds, channel, SignalFlags.None), rms, mdfHz, velocityMPerS, sampEn);

    /// <summary>
    /// Adds an analyzer's window. One that has any flag enters no trend, but still shows where the muscle rests.
    /// </summary>
    public void AddRow(
        FeatureRow row,
        double rms,
        double mdfHz,
        double velocityMPerS = double.NaN,
        double sampEn = double.NaN
    )
    {
        using Call call = Enter();
        Require.Range(row.Channel, 0, Channels - 1, "channel");
        Require.Finite(row.TimeSeconds, "timeSeconds");
        bool hasRms = rms > 0 && double.IsFinite(rms);
        bool isFlagged = row.Flags != SignalFlags.None;
        _samples[row.Channel].Count(isUsable: hasRms && !isFlagged);
        if (hasRms)
        {
            var point = new WindowPoint(row.TimeSeconds, rms, mdfHz, velocityMPerS, sampEn, isFlagged);
            _samples[row.Channel].Add(point, _windowSeconds, keep: (row.Flags & FalseLevel) == 0);
        }
    }

    /// <summary>The trends so far.</summary>
    public FatigueReport GetReport(int channel)
    {
        using Call call = Enter();
        ref WindowSample sample = ref _samples[Require.Range(channel, 0, Channels - 1)];
        Span<WindowPoint> points = sample.Points;
        var range = WorkingRange.Of(points, sample.StepSeconds);
        double overlap = _windowSeconds / sample.StepSeconds;
        QuietWindows quiet = range.Quietest(points);
        range.Choose(points, WindowsOverlap(overlap));

        var amplitudes = new ChosenPoints(points, Measure.Rms);
        var spectra = new ChosenPoints(points, Measure.Mdf);
        amplitudes.DropOutliers();
        double mdfScatter = spectra.DropOutliers() / spectra.Median();
        long working = amplitudes.Windows;
        NoTrendCause cause = IsLongEnough(working, sample)
            ? Unsteadiness(SecondsOf(working, sample), mdfScatter, amplitudes.RelativeSpread())
            : WhyWorkIsShort(ref sample, range, working);
        FatigueReport report = FatigueReport.WithoutTrends(working, range.Lowest, cause);
        report = _doubts.IsNarrow ? report with { Doubt = CannotTellCause.NarrowBand } : report;
        return cause == NoTrendCause.None ? WithTrends(report, points, overlap, quiet) : report;
    }

    /// <summary>Forgets all windows.</summary>
    public void Reset()
    {
        using Call call = Enter();
        new Span<WindowSample>(_samples, Channels).Clear();
    }

    private static Trend FitWithoutOutliers(Span<WindowPoint> points, Measure measure, double overlap)
    {
        var chosen = new ChosenPoints(points, measure);
        chosen.DropOutliers();
        return chosen.Fit(overlap);
    }

    private static bool WindowsOverlap(double overlap) => overlap > 1 + WindowSample.Slack;

    /// <summary>Fits the chosen points, unless the line of the RMS would mislead.</summary>
    private FatigueReport WithTrends(FatigueReport report, Span<WindowPoint> points, double overlap, QuietWindows quiet)
    {
        Trend mdf = new ChosenPoints(points, Measure.Mdf).Fit(overlap);
        var amplitudes = new ChosenPoints(points, Measure.Rms);
        Trend rms = amplitudes.Fit(overlap);
        if (!double.IsFinite(rms.Start))
        {
            return report with { NoTrendCause = NoTrendCause.UnsteadyEffort };
        }

        return report with
        {
            TrendStartSeconds = amplitudes.FirstTime,
            Doubt = _doubts.About(rms, mdf, quiet),
            Rms = rms,
            Mdf = mdf,
            Velocity = FitWithoutOutliers(points, Measure.Velocity, overlap),
            SampEn = FitWithoutOutliers(points, Measure.SampEn, overlap),
        };
    }

    private double SecondsOf(long windows, in WindowSample sample) =>
        ((windows - 1) * sample.StepSeconds) + _windowSeconds;

    private bool IsLongEnough(long windows, in WindowSample sample) =>
        SecondsOf(windows, sample) >= LeastWork * Math.Max(1, _windowSeconds);

    private NoTrendCause WhyWorkIsShort(ref WindowSample sample, WorkingRange range, long working)
    {
        long flaggedWork = range.CountFlagged(sample.Points, WindowsOverlap(_windowSeconds / sample.StepSeconds));
        bool isWorkFlagged = flaggedWork > working && IsLongEnough(working + flaggedWork, sample);
        bool areMostFlagged = 2 * sample.UsableWindows < sample.Windows;
        bool isShort = !IsLongEnough(sample.Windows, sample) && (sample.Points.Length > 0 || sample.Windows == 0);
        return isShort ? NoTrendCause.ShortRecording
            : areMostFlagged || isWorkFlagged ? NoTrendCause.FlaggedWindows
            : NoTrendCause.ShortContractions;
    }

    private NoTrendCause Unsteadiness(double seconds, double mdfScatter, double rmsSpread)
    {
        // Short windows scatter more by chance.
        double allowance = 1 / Math.Sqrt(Math.Min(1, _windowSeconds));
        if (mdfScatter > MostMdfScatter * allowance)
        {
            return NoTrendCause.UnsteadySpectrum;
        }

        bool isLongOrLevel = seconds >= 2 * LeastWork || rmsSpread <= MostRmsSpreadOfShortWork * allowance;
        return isLongOrLevel ? NoTrendCause.None : NoTrendCause.UnsteadyEffort;
    }
}
